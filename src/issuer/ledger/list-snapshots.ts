/**
 * For `verify`, which checks many tokens and holds no store open. The service needs each status
 * as it is at that moment, and so asks for single credentials: see own-status.ts.
 */
import { allLists, issueTimes, markedEntries } from "../../store/lists.ts";
import { readSetting } from "../../store/settings.ts";
import { type Database, STATUS } from "../../store/tables.ts";
import { EntryOrder } from "./entry-order.ts";

const NOT_GIVEN_OUT = 255;

export interface ListSnapshot {
  readonly issuer: string | undefined;
  /** Nothing for an entry that the store never gave out, or a time at which it issued nothing. */
  statusAt(index: number, issuedAt?: number): number | undefined;
}

/** The statuses of one list as they are now, or nothing if the store has no list at that address. */
export async function snapshotList(db: Database, uri: string): Promise<ListSnapshot | undefined> {
  const list = (await allLists(db)).find((candidate) => candidate.uri === uri);
  if (list === undefined) return undefined;
  const statuses = new Uint8Array(list.size).fill(NOT_GIVEN_OUT);
  for (const entry of new EntryOrder(list.seed, list.size).slice(0, list.used))
    statuses[entry] = STATUS.valid;
  for (const { entry, status } of await markedEntries(db, list.id)) statuses[entry] = status;
  const times = await issueTimes(db, list);
  return {
    issuer: await readSetting(db, "issuer"),
    statusAt(index, issuedAt) {
      const isOwn = issuedAt !== undefined && times.has(issuedAt) && statuses[index] !== NOT_GIVEN_OUT;
      return isOwn ? statuses[index] : undefined;
    },
  };
}
