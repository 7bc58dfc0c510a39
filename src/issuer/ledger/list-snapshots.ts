import { allLists, markedEntries } from "../../store/lists.ts";
import { readSetting } from "../../store/settings.ts";
import { type Database, STATUS } from "../../store/tables.ts";

export interface ListSnapshot {
  readonly issuer: string | undefined;
  /** Nothing for an index past the list's end. */
  statusAt(index: number): number | undefined;
}

/** The statuses of one list as they are now, or nothing if the store has no list at that address. */
export async function snapshotList(db: Database, uri: string): Promise<ListSnapshot | undefined> {
  const list = (await allLists(db)).find((candidate) => candidate.uri === uri);
  if (list === undefined) return undefined;
  const statuses = new Uint8Array(list.size).fill(STATUS.valid);
  for (const { entry, status } of await markedEntries(db, list.id)) statuses[entry] = status;
  return { issuer: await readSetting(db, "issuer"), statusAt: (index) => statuses[index] };
}
