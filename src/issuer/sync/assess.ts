/** Sets good rows against what the store holds for their records. Both passes of a sync ask here. */

import { CLOCK_SKEW_SECONDS } from "../../clock.ts";
import { ClaimsmithError } from "../../errors.ts";
import { groupBy } from "../../group-by.ts";
import type { RecordRow } from "../../registry/types.ts";
import { type CredentialKind, type HistoryRow, historyOf } from "../../store/credentials.ts";
import { refreshableKeys } from "../../store/grants.ts";
import { type Database, type OfferRow, STATUS } from "../../store/tables.ts";
import { offersOf } from "../../store/waiting-offers.ts";
import { type DraftBatch, goodRows, type Job, type RowDraft } from "../bulk/drafts.ts";
import { fingerprintFits, fingerprintOf, hasHolderKey, type Ledger } from "../ledger/ledger.ts";
import { refreshMarkOf } from "../ledger/refresh.ts";
import { stopsOf } from "../ledger/stops.ts";
import { type OfferTerms, openClaims } from "../offers.ts";
import { secondsOf } from "../time.ts";
import { zip } from "../zip.ts";
import { timeChangeOf } from "./birthdays.ts";
import { type Decision, decide, type Holding, type Rules } from "./decide.ts";

/** All that a sync has settled before it reads a row. It is plain data, so a worker can be sent it. */
export interface SyncTerms extends Rules {
  readonly scope?: string;
  /** For the offers that it makes. */
  readonly offers: OfferTerms;
  /** Whether any offer is waiting. Most types have none, which saves a query for each batch. */
  readonly hasOffers: boolean;
  /** A credential that expires by then is renewed. Default: in the last tenth of its life. */
  readonly renewBy?: number;
  /** For each run that did not finish, the last row known to have been written out. */
  readonly deliveredRows: ReadonlyMap<number, number>;
  /** The records and the runs whose credentials are to be replaced, though nothing is wrong with them. */
  readonly requestedKeys: ReadonlySet<string | null>;
  readonly requestedRuns: ReadonlySet<number | null | undefined>;
  /** This run's earlier attempts, which have already met part of those requests. */
  readonly ownRuns: ReadonlySet<number | null | undefined>;
}

export interface Assessment extends Decision {
  readonly draft: RowDraft;
  readonly row: RecordRow;
  readonly history: readonly HistoryRow[];
  /** Its live credentials that say something else than the row. */
  readonly changed: readonly HistoryRow[];
  /** Time alone has turned a claim true, and it is replaced today. */
  readonly isTimeChange: boolean;
  /** The code digests of its offers that say something else than the row. */
  readonly staleOffers: readonly string[];
  readonly isOffered: boolean;
}

type Delivered = Pick<OfferRow, "record_key" | "run_id" | "source_row">;

export class Assessor {
  readonly kind: CredentialKind;
  readonly terms: SyncTerms;
  /** The time now, which may be later than the run's time of issue. */
  readonly #clock: () => Date;
  readonly #job: Job;
  readonly #ledger: Ledger;

  constructor(job: Job, ledger: Ledger, terms: SyncTerms, clock: () => Date) {
    this.kind = { type: job.plan.type.id, format: job.plan.form.format };
    this.terms = terms;
    this.#job = job;
    this.#ledger = ledger;
    this.#clock = clock;
  }

  /** Each record's credentials of this type and format, oldest first. */
  async histories(
    db: Database,
    keys: readonly string[],
  ): Promise<Map<string | null | undefined, HistoryRow[]>> {
    return groupBy(await historyOf(db, keys, this.kind), (row) => row.record_key);
  }

  async assess(db: Database, batch: Pick<DraftBatch, "rows" | "drafts">): Promise<Assessment[]> {
    const { type } = this.kind;
    const keys = batch.drafts.flatMap(({ key }) => key ?? []);
    const histories = await this.histories(db, keys);
    const stops = await stopsOf(db, keys, type, this.#ledger.policy);
    const offers = groupBy(
      this.terms.hasOffers ? await offersOf(db, keys, type, this.#job.time.issuedAt) : [],
      (offer) => offer.record_key,
    );
    const refreshable = await this.#refreshable(db, histories);
    const latest = Math.max(this.#job.time.issuedAt, secondsOf(this.#clock())) + CLOCK_SKEW_SECONDS;

    return zip(batch.drafts, goodRows(batch)).map(([draft, row]) => {
      const { key = "" } = draft;
      const history = histories.get(key) ?? [];
      const waiting = offers.get(key) ?? [];
      const fingerprint =
        history.length + waiting.length === 0 ? "" : fingerprintOf(this.#ledger.secret, type, draft);
      const changed: HistoryRow[] = [];
      let isTimeChange = false;
      const holdings = history.map((held): Holding => {
        const isLive =
          held.status !== STATUS.revoked && (held.expires_at ?? Infinity) > this.#job.time.issuedAt;
        const differs = isLive && !fingerprintFits(held.fingerprint, fingerprint);
        const timeChange = differs ? timeChangeOf(this.#job, this.#ledger, row, draft, held) : undefined;
        const isChanged = differs && timeChange !== "waiting";
        if (isChanged) changed.push(held);
        isTimeChange ||= timeChange === "due";
        return {
          id: held.id,
          isLive,
          isInWallet: hasHolderKey(held.fingerprint) && !hasHolderKey(fingerprint),
          isRevokedByHand: held.status === STATUS.revoked && held.cause === "manual",
          staleness: isChanged ? "changed" : this.#hasOtherForm(held) ? "changed_form" : this.#lossOf(held),
          shortfall: this.#shortfallOf(held, latest, stops.has(key)),
        };
      });
      const staleOffers = waiting
        .filter((offer) => this.#lossOf(offer) || !this.#offerFits(offer, fingerprint))
        .map((offer) => offer.code_digest);
      const isOffered = staleOffers.length < waiting.length;
      const decision = decide(
        { holdings, stop: stops.get(key), isOffered, canRefresh: refreshable.has(key) },
        this.terms,
      );
      return Object.assign(decision, { draft, row, history, changed, isTimeChange, staleOffers, isOffered });
    });
  }

  /** A record that is named for reissue is left out, since its wallet may be the thing that was lost. */
  #refreshable(
    db: Database,
    histories: ReadonlyMap<string | null | undefined, HistoryRow[]>,
  ): Promise<Set<string>> {
    const keys = [...histories].flatMap(([key, held]) =>
      key && held.some(({ fingerprint }) => hasHolderKey(fingerprint)) && !this.terms.requestedKeys.has(key)
        ? key
        : [],
    );
    const secretMark = refreshMarkOf(this.#ledger.secret);
    return refreshableKeys(db, keys, { type: this.kind.type, secretMark, now: this.#job.time.issuedAt });
  }

  #hasOtherForm({ form, expires_at: expiry }: HistoryRow): boolean {
    const { plan, time } = this.#job;
    if (form !== null) return form !== plan.formDigest;
    const isSameLife = (expiry === null) === (time.expiresAt === undefined);
    return !isSameLife || (this.#ledger.firstForms.get(plan.type.id) ?? plan.formDigest) !== plan.formDigest;
  }

  /** Why a credential or an offer is taken not to have reached its person. */
  #lossOf({
    record_key: key,
    run_id: run,
    source_row: row,
  }: Delivered): "undelivered" | "requested" | undefined {
    const { deliveredRows, requestedKeys, requestedRuns, ownRuns } = this.terms;
    if ((row ?? 0) > (deliveredRows.get(run ?? 0) ?? Infinity)) return "undelivered";
    return requestedRuns.has(run) || (requestedKeys.has(key) && !ownRuns.has(run)) ? "requested" : undefined;
  }

  #shortfallOf(held: HistoryRow, latest: number, isStopped: boolean): Holding["shortfall"] {
    if (held.issued_at > latest) return "dated_ahead";
    // A later credential has ended the record's stop, and left this one suspended.
    if (held.status === STATUS.suspended && !isStopped) return "suspended";
    return this.#isExpiring(held) ? "expiring" : undefined;
  }

  #isExpiring({ issued_at: start, expires_at: end }: HistoryRow): boolean {
    return end !== null && end <= (this.terms.renewBy ?? this.#job.time.issuedAt + (end - start) / 10);
  }

  /** Whether the offer, redeemed now, would give what the row gives. */
  #offerFits(offer: OfferRow, fingerprint: string): boolean {
    const { secret } = this.#ledger;
    try {
      const { candidate, system } = openClaims(secret, offer);
      const drafted = this.#job.plan.draft(candidate, this.#job.time, system);
      return (
        "draft" in drafted && fingerprintFits(fingerprintOf(secret, offer.type, drafted.draft), fingerprint)
      );
    } catch (error) {
      // One that was sealed under the secret of a lost key can't be redeemed either.
      if (error instanceof ClaimsmithError && error.code === "wrong_secret") return false;
      throw error;
    }
  }
}
