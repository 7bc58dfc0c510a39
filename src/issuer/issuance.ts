/**
 * The one way to a credential, for the command, the library, the API, the console and wallets alike: reserve a
 * status entry, sign, apply the policy, and record. A credential is given out only once the store has it, so it can always be revoked.
 */

import { groupBy } from "../group-by.ts";
import { oneAtATime } from "../one-at-a-time.ts";
import { type AuditEvent, recordAudit } from "../store/audit.ts";
import { updateRecords } from "../store/records.ts";
import { STATUS, type Transaction } from "../store/tables.ts";
import type { Actor } from "./audit/actor.ts";
import type { Run } from "./bulk/run.ts";
import type { StatusEntry } from "./ledger/entries.ts";
import type { Admission, Ledger, NewCredential, Verdict } from "./ledger/ledger.ts";
import { StopGuard } from "./ledger/stops.ts";
import type { Draft, IssueTime, IssuingPlan } from "./plan.ts";
import type { SignBatch } from "./signing.ts";
import { zip } from "./zip.ts";

const MOST_SPARE_ENTRIES = 1000;

/**
 * A credential, and whose it is.
 *
 * @example
 * const deliver = async (lines: readonly Issued[]) => { for (const { key, credential } of lines) await send(key, credential); };
 */
export interface Issued {
  /** The record key, if the source has one. */
  readonly key?: string;
  /** Its row in the source. */
  readonly row?: number;
  readonly credential: string;
}

/** Signed and not yet recorded: only `Issuance.record` may give it out. */
export interface Unrecorded {
  readonly issued: Issued;
  readonly ledgerRow?: NewCredential;
}

export interface IssuanceSetup {
  readonly plan: IssuingPlan;
  readonly time: IssueTime;
  readonly signBatch: SignBatch;
  /** Without one, credentials carry no status. */
  readonly ledger?: Ledger;
  readonly run?: Run;
  /** Overrides `stopped_records: refuse`. */
  readonly includeStopped?: boolean;
  /** How many status entries to reserve at once, where the number of credentials is known. */
  readonly entryBlock?: number;
  readonly actor: Actor;
  /** What the audit trail calls it. Default: `issue`. */
  readonly event?: Pick<AuditEvent, "action" | "reason">;
}

/** Issues credentials of one type, as of one time. */
export class Issuance {
  readonly stops: StopGuard;
  readonly #setup: IssuanceSetup;
  readonly #spareEntries: StatusEntry[] = [];
  #entriesTaken = 0;

  constructor(setup: IssuanceSetup) {
    this.#setup = setup;
    this.stops = new StopGuard(setup.plan.type.id, setup.ledger?.policy, setup.includeStopped);
  }

  /** All or nothing, but for what `admit` or the policy drops. */
  async issue(drafts: readonly Draft[], admit?: Admission): Promise<Issued[]> {
    return this.record(await this.sign(drafts), admit);
  }

  /** The first half of `issue`. A bulk run signs some batches while it records others. */
  async sign(drafts: readonly Draft[]): Promise<Unrecorded[]> {
    const { ledger, run } = this.#setup;
    const entries = ledger === undefined ? [] : await this.#takeEntries({ ledger, count: drafts.length });
    const signing = this.#setup.signBatch(
      drafts.map(({ claims, signedClaims, subject, holderKey }, index) => {
        const entry = entries[index];
        return {
          claims: signedClaims ?? claims,
          subject,
          holderKey,
          status: entry && { uri: entry.uri, index: entry.index },
        };
      }),
    );
    const rows = ledger?.rowsFor(drafts, entries, this.#setup, run?.id);
    const owners = drafts.map(({ key, row }, index) => ({ key, row, ledgerRow: rows?.[index] }));
    // Not awaited here: holding the drafts until they are signed would have the garbage collector copy their claims.
    return signing.then((credentials) =>
      zip(owners, credentials).map(([{ key, row, ledgerRow }, credential]) => ({
        issued: { key, row, credential },
        ledgerRow,
      })),
    );
  }

  /** The second half, in one transaction. */
  async record(signed: readonly Unrecorded[], admit?: Admission): Promise<Issued[]> {
    const { ledger, run } = this.#setup;
    if (ledger === undefined) return signed.map(({ issued }) => issued);
    const rows = signed.flatMap(({ ledgerRow }) => ledgerRow ?? []);
    if (run !== undefined) await ledger.prepareLookups();
    const verdicts = await ledger.store.write(async (tx) => {
      await run?.checkNotTakenOver(tx);
      await run?.saveProgress(tx);
      const verdicts = await this.#applyPolicy(tx, rows, (await admit?.(tx, rows)) ?? []);
      await ledger.record(tx, rows, verdicts);
      // A bulk run has one entry, which its credentials name.
      if (run === undefined)
        await this.#audit(
          tx,
          rows.filter((_, index) => verdicts[index] !== "dropped"),
        );
      return verdicts;
    });
    return signed.filter((_, index) => verdicts[index] !== "dropped").map(({ issued }) => issued);
  }

  /** One entry for each record, though a wallet may collect several credentials at once. */
  #audit(tx: Transaction, rows: readonly NewCredential[]): Promise<void> {
    const { plan, actor, event = { action: "issue" }, includeStopped } = this.#setup;
    const events = [...groupBy(rows, (row) => row.record_key)].map(([key, { length }]) => ({
      ...event,
      key,
      details: { type: plan.type.id, credentials: length, include_stopped: includeStopped || undefined },
    }));
    return recordAudit(tx, actor, events);
  }

  /** A stopped record is refused a valid credential, or else that credential ends its stop. */
  async #applyPolicy(
    tx: Transaction,
    rows: readonly NewCredential[],
    verdicts: readonly Verdict[],
  ): Promise<readonly Verdict[]> {
    const verdictAt = (index: number): Verdict => verdicts[index] ?? "valid";
    const keys = rows.flatMap(({ record_key: key }, index) =>
      key !== null && verdictAt(index) === "valid" ? key : [],
    );
    const stopped = await this.stops.meet(tx, keys);
    if (stopped.size === 0) return verdicts;
    if (this.stops.refuses)
      return rows.map((row, index) => (stopped.has(row.record_key ?? "") ? "dropped" : verdictAt(index)));
    await updateRecords(tx, [...stopped.keys()], this.#setup.plan.type.id, { stop: STATUS.valid });
    return verdicts;
  }

  /** Reserving waits for the disk, so it is done ahead, by no more than has been used. Spare entries stay unused. */
  readonly #takeEntries = oneAtATime(async ({ ledger, count }: { ledger: Ledger; count: number }) => {
    const spare = this.#spareEntries;
    if (spare.length < count) {
      const { entryBlock = 0 } = this.#setup;
      const ahead = Math.max(
        entryBlock - this.#entriesTaken,
        Math.min(this.#entriesTaken, MOST_SPARE_ENTRIES),
      );
      const wanted = Math.max(count - spare.length, ahead);
      for (const entry of await ledger.entries.reserve(wanted)) spare.push(entry);
    }
    this.#entriesTaken += count;
    return spare.splice(0, count);
  });
}
