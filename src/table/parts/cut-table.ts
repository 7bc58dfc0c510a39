/** Cuts any source into slices of about the wanted size, the same ones each time. */
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { count } from "../../count.ts";
import { isPattern, namesFitting } from "../file-pattern.ts";
import { isDatabaseUrl } from "../sql/address.ts";
import { cutFile } from "./cut-file.ts";
import { allInOrder } from "./in-order.ts";
import { joinFiles } from "./several-files.ts";
import { stampOf, withStamped } from "./stamped-file.ts";
import type { CutFile, CutTable, SourceAccess, TableWork } from "./types.ts";

/** Each large one holds a file handle, and tasks of its own. */
const FILES_AT_ONCE = 64;

export interface Cutting {
  readonly access: SourceAccess;
  readonly work: TableWork;
  readonly partRows: number;
  /** Picks from a database's columns the one that holds the record key, or its first part. */
  keyColumn(columns: readonly string[]): string | undefined;
  /** Tells from its first bytes that a lone file must be left to `access.open`. */
  isOpenedWhole(head: Buffer): boolean;
}

function bytesOfRows(head: Buffer, rows: number): number {
  const lineEnds = head.toString("latin1").match(/\r\n?|\n/g)?.length ?? 1;
  return Math.ceil((head.length / lineEnds) * rows);
}

async function cutMember(
  { access, work, partRows, isOpenedWhole }: Cutting,
  member?: string,
): Promise<CutFile> {
  const { stamp, head } = await stampOf(access, member);
  if (member === undefined && isOpenedWhole(head)) return work.openWhole(stamp);
  const partBytes = bytesOfRows(head, partRows);
  if (stamp.size <= partBytes) return work.cutSmallFile(stamp);
  return withStamped(access, { stamp }, (file) =>
    cutFile({ file, stamp, partBytes, options: access.options, work }),
  );
}

async function cutDatabase({
  access: { source, options },
  work,
  partRows,
  keyColumn,
}: Cutting): Promise<CutTable | undefined> {
  const { openDatabase } = await import("../sql/open-database.ts");
  // What fails as a subquery may work as it stands, or else fails again with its own message.
  const empty = await openDatabase(source, { ...options, filter: { columns: [], values: [] } }).catch(
    () => undefined,
  );
  if (empty === undefined) return undefined;
  await empty.close();
  const { name, columns, notices } = empty;
  const ranges = await work.findKeyRanges({ recordKey: keyColumn(columns), partRows });
  return (
    ranges && {
      name,
      columns,
      notices,
      slices: ranges.map((range) => ({ rows: { kind: "database", range } })),
      uncut: [],
    }
  );
}

export async function cutTable(cutting: Cutting): Promise<CutTable> {
  const { access, work } = cutting;
  const { source, options } = access;
  if (isDatabaseUrl(source))
    return (options.rows === undefined && (await cutDatabase(cutting))) || work.openWhole(undefined);
  if (await isPattern(source, options.cwd)) {
    const names = await namesFitting(source, options.cwd);
    return joinFiles(access, await allInOrder(names, (name) => cutMember(cutting, name), FILES_AT_ONCE));
  }
  // Opening what is not there words the refusal.
  const found = await stat(resolve(options.cwd ?? "", source)).catch(() => undefined);
  return found === undefined || found.isDirectory() ? work.openWhole(undefined) : cutMember(cutting);
}

/** Tells the user what no number of workers will speed up. */
export function uncutNotices({ uncut, slices }: CutTable): string[] {
  if (uncut.length === 0) return [];
  const what =
    uncut.length === 1 ? `${uncut[0]} is one part` : `${count(uncut.length, "file")} are one part each`;
  const advice =
    slices[0]?.rows.kind === "database"
      ? "A plain `table` can be cut, in MySQL if its primary key is one column. In PostgreSQL, so can a `query` that is ordered by the record key, where no row lacks one."
      : "Only CSV, TSV and JSON Lines can be cut, unpacked and in UTF-8 or a code page.";
  return [`${what}, which one worker reads alone. ${advice}`];
}
