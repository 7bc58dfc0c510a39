/** Which of the store's credentials a batch of rows answers for. It is plain data, so a worker can send it. */

import type { RegistryRow } from "../../registry/types.ts";
import type { DraftBatch } from "../bulk/drafts.ts";
import type { Assessment } from "./assess.ts";
import type { Syncing } from "./diff.ts";

/** Some records: the ids of their credentials and, where they were asked for, their keys. */
interface Records {
  readonly ids: number[];
  readonly keys: string[];
}

export interface Attendance {
  readonly present: Records;
  /** Those whose row does not pass `where`. */
  readonly ended: Records;
  /** The first refused row that casts doubt on the source. */
  readonly doubtfulRow: number | undefined;
  /** The rows that end a file with no line end. */
  readonly openRows: readonly { readonly key: string; readonly row: number }[];
}

/** With no sure key the row could be any record; with no line end it may be where the file was cut. */
function castsDoubt({ key, source }: RegistryRow): boolean {
  return key === undefined || source.fault !== undefined || source.unterminated === true;
}

export async function attendanceOf(
  { ledger, assessor }: Syncing,
  { rows, refusals }: DraftBatch,
  assessments: readonly Assessment[],
  needsKeys: boolean,
): Promise<Attendance> {
  // A refused row is a record that is still there.
  const refused = refusals.map(({ row }) => row);
  const skipped = rows.filter((row) => row.kind === "skipped" && !castsDoubt(row));
  const keys = [...refused, ...skipped].flatMap(({ key }) => key ?? []);
  const others =
    keys.length === 0 ? undefined : await ledger.store.read((db) => assessor.histories(db, keys));
  const present: Records = { ids: [], keys: [] };
  const ended: Records = { ids: [], keys: [] };
  function add(
    records: Records,
    key: string | undefined,
    history: Assessment["history"] | undefined = others?.get(key),
  ): void {
    if (needsKeys && key !== undefined) records.keys.push(key);
    for (const { id } of history ?? []) records.ids.push(id);
  }
  for (const { draft, history } of assessments) add(present, draft.key, history);
  for (const { key } of refused) add(present, key);
  for (const { key } of skipped) add(ended, key);
  return {
    present,
    ended,
    doubtfulRow: refused.find(castsDoubt)?.source.number,
    openRows: rows.flatMap(({ key, source }) =>
      source.unterminated && key !== undefined ? { key, row: source.number } : [],
    ),
  };
}
