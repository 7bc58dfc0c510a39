/** Does the work of cutting in this process. */
import { checkTrailingDelimiters } from "../grid.ts";
import { gatherShape } from "../json/json-table.ts";
import { isDatabaseUrl, parseAddress } from "../sql/address.ts";
import { profileBytes } from "../text/encoding.ts";
import { cutFile } from "./cut-file.ts";
import { findRows } from "./find-rows.ts";
import { gridOf, linesOf, openSlice, pinned } from "./open-slice.ts";
import { digestOf, withStamped } from "./stamped-file.ts";
import type { CutFile, FileStamp, SliceRows, SourceAccess, TableWork } from "./types.ts";

async function openWhole(access: SourceAccess, stamp: FileStamp | undefined): Promise<CutFile> {
  const rows: SliceRows =
    stamp === undefined
      ? { kind: isDatabaseUrl(access.source) ? "database" : "folder" }
      : { kind: "file", stamp, digest: await withStamped(access, { stamp }, digestOf) };
  const table = await openSlice(access, { rows });
  try {
    let lastNumber = 0;
    if (stamp?.member !== undefined)
      for await (const batch of table.rows()) lastNumber = batch.at(-1)?.number ?? lastNumber;
    const { name, columns, notices, partial, shape, siblings, digest } = table;
    const slices = [pinned({ rows }, digest)];
    return {
      name,
      columns,
      notices,
      partial,
      shape,
      hasSiblings: siblings !== undefined,
      slices,
      uncut: [name],
      lastNumber,
    };
  } finally {
    await table.close();
  }
}

export function tableWork(access: SourceAccess): TableWork {
  const work: TableWork = {
    profileBytes: ({ stamp, start, end }) =>
      withStamped(access, { stamp }, (file) => profileBytes(file, start, end)),
    findRows: (search) => withStamped(access, search, (file) => findRows(file, search)),
    checkTrailingDelimiters: ({ range, delimiter, layout }) =>
      withStamped(access, range, (file) => checkTrailingDelimiters(gridOf(file, range, delimiter), layout)),
    gatherShape: (range) => withStamped(access, range, (file) => gatherShape(linesOf(file, range))),
    async findKeyRanges({ recordKey, partRows }) {
      const { source, options } = access;
      const { findKeyRanges } = await import("../sql/find-key-ranges.ts");
      return findKeyRanges(parseAddress(source, options.cwd ?? ""), options, recordKey, partRows);
    },
    cutSmallFile: (stamp) =>
      withStamped(access, { stamp }, (file) =>
        cutFile({ file, stamp, partBytes: Math.max(stamp.size, 1), options: access.options, work }),
      ),
    openWhole: (stamp) => openWhole(access, stamp),
  };
  return work;
}
