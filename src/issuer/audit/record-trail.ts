/** All that was done to one record. Bulk work has one entry for all its records, so its share is worked out here. */

import type { AuditAction, AuditDetails, AuditRow } from "../../store/audit.ts";
import {
  changesOfRecord,
  entriesWithKey,
  entryOfChange,
  entryOfRun,
  offersOfRecord,
} from "../../store/audit-search.ts";
import { credentialsOf } from "../../store/credentials.ts";
import { type Database, STATUS } from "../../store/tables.ts";

function actionThatSets(status: number): AuditAction {
  if (status === STATUS.valid) return "reinstate";
  return status === STATUS.suspended ? "suspend" : "revoke";
}

/** Oldest first. A share has the id, time and actor of the entry that it comes from. */
export async function trailOfRecord(db: Database, key: string): Promise<AuditRow[]> {
  const trail = await entriesWithKey(db, key);
  function addShare(entry: AuditRow | undefined, action: AuditAction, details: AuditDetails): void {
    if (entry === undefined) return;
    trail.push({
      ...entry,
      action,
      record_key: key,
      details: JSON.stringify({ ...details, by: entry.action }),
    });
  }
  for (const { run_id: run, type } of await credentialsOf(db, [key]))
    if (run !== null) addShare(await entryOfRun(db, run), "issue", { type });
  for (const { run_id: run, type } of await offersOfRecord(db, key))
    if (typeof run === "number") addShare(await entryOfRun(db, run), "offer", { type });
  for (const { id, run_id: run, status, type, cause } of await changesOfRecord(db, key)) {
    const entry = await (run === null ? entryOfChange(db, id) : entryOfRun(db, run));
    addShare(entry, actionThatSets(status), { type, cause });
  }
  return trail.sort((a, b) => a.id - b.id);
}
