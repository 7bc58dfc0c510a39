/** A record is stopped when someone has revoked or suspended it by hand. The policy says what that means for issuing. */
import { count } from "../../count.ts";
import { ClaimsmithError, type Problem } from "../../errors.ts";
import { groupBy } from "../../group-by.ts";
import { EVERY_TYPE, hasAnyRecord, recordsWithKeys } from "../../store/records.ts";
import { type Database, type RecordRow, STATUS } from "../../store/tables.ts";
import type { Policy } from "../project.ts";

export type Stop = "revoked" | "suspended";

export const STOPPED: Problem = {
  code: "record_stopped",
  message: "was revoked or suspended by hand; to issue all the same, pass --include-stopped",
};

/** From a record's rows. A stop that named no type reaches types that the record did not have then, under `refuse`. */
export function stopAmong(
  rows: readonly RecordRow[],
  type: string,
  { stopped_records: rule }: Policy,
): Stop | undefined {
  const stopOf = (name: string): number | null | undefined => rows.find((row) => row.type === name)?.stop;
  const stop = stopOf(type) ?? (rule === "refuse" ? stopOf(EVERY_TYPE) : undefined);
  if (stop === STATUS.revoked) return "revoked";
  return stop === STATUS.suspended ? "suspended" : undefined;
}

/** The stopped ones among these records. */
export async function stopsOf(
  db: Database,
  keys: readonly string[],
  type: string,
  policy: Policy,
): Promise<Map<string, Stop>> {
  const stops = new Map<string, Stop>();
  if (keys.length === 0 || !(await hasAnyRecord(db, "stop"))) return stops;
  for (const [key, rows] of groupBy(await recordsWithKeys(db, keys), (row) => row.record_key)) {
    const stop = stopAmong(rows, type, policy);
    if (stop !== undefined) stops.set(key, stop);
  }
  return stops;
}

/** Applies `stopped_records` to the credentials or offers of one type, and counts what it met. */
export class StopGuard {
  /** How many stopped records it has refused, and how many it has let through. */
  readonly met = { refused: 0, passed: 0 };
  readonly #type: string;
  readonly #policy: Policy;
  readonly #includeStopped: boolean;

  constructor(type: string, policy: Policy = {}, includeStopped = false) {
    this.#type = type;
    this.#policy = policy;
    this.#includeStopped = includeStopped === true;
  }

  get refuses(): boolean {
    return this.#policy.stopped_records === "refuse" && !this.#includeStopped;
  }

  /** The stopped ones among these records, which get nothing where it `refuses`. */
  async meet(db: Database, keys: readonly string[]): Promise<ReadonlyMap<string, Stop>> {
    const stops = await stopsOf(db, keys, this.#type, this.#policy);
    this.met[this.refuses ? "refused" : "passed"] += stops.size;
    return stops;
  }

  checkNoneRefused(): void {
    if (this.met.refused === 0) return;
    const message =
      "The record was revoked or suspended by hand, and the policy gives it no new credential unless stopped records are included.";
    throw new ClaimsmithError("record_stopped", message);
  }

  warnings(): string[] {
    if (this.met.passed === 0 || this.#policy.stopped_records !== undefined || this.#includeStopped)
      return [];
    const who = count(this.met.passed, "record that was", "records that were");
    return [
      `${who} revoked or suspended by hand can now have a valid credential. To prevent that, set "stopped_records: refuse" under "policy:".`,
    ];
  }
}
