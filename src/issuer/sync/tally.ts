import { addCounts } from "../bulk/counts.ts";
import type { Assessment, SyncTerms } from "./assess.ts";
import { needsCredential, type Staleness } from "./decide.ts";
import { type IdPages, IdSet } from "./id-set.ts";

/** What is left of a tally that has gone from one process to another. */
export type SentTally = Pick<Tally, "actions" | "counts" | "stale" | "changedClaims"> &
  Readonly<Record<"pendingRows" | "rowsToSign", IdPages>>;

function countUp<Name>(counts: Map<Name, number>, name: Name, count = 1): void {
  counts.set(name, (counts.get(name) ?? 0) + count);
}

/** What the good rows need. */
export class Tally {
  /** How many rows get each action. */
  readonly actions = { keep: 0, hold: 0, offer: 0, refresh: 0, issue: 0, reissue: 0 };
  /** The numbers of the rows for which something is to be signed, offered, revoked or withdrawn. */
  readonly pendingRows = new IdSet();
  /** Those of them that need a credential. */
  readonly rowsToSign = new IdSet();
  /** Credentials to revoke, by cause. */
  readonly stale = new Map<Staleness, number>();
  /** For each claim, the number of rows in which it has changed. */
  readonly changedClaims = new Map<string, number>();
  readonly counts = {
    /** Stale credentials that get no replacement. */
    unreplaced: 0,
    staleOffers: 0,
    /** The rest count records. */
    losing: 0,
    offersNeeded: 0,
    timeChanges: 0,
    duplicates: 0,
    /** They get a bearer credential while an offer waits for them. */
    passedOffers: 0,
    requested: 0,
  };

  get staleCount(): number {
    return [...this.stale.values()].reduce((sum, count) => sum + count, 0);
  }

  add(
    assessment: Assessment,
    changedClaims: readonly string[],
    { toWallets, requestedKeys }: SyncTerms,
  ): void {
    const { action, stale, staleOffers, needsOffer, draft } = assessment;
    const isSigned = needsCredential(assessment);
    const loses = stale.length + staleOffers.length > 0;
    this.actions[action] += 1;
    if (isSigned || loses || (toWallets && needsOffer)) this.pendingRows.add(draft.row);
    if (isSigned) this.rowsToSign.add(draft.row);
    for (const { cause } of stale) countUp(this.stale, cause);
    for (const path of changedClaims) countUp(this.changedClaims, path);
    if (action === "offer" || action === "refresh" || action === "hold")
      this.counts.unreplaced += stale.length;
    this.counts.staleOffers += staleOffers.length;
    this.counts.losing += Number(loses);
    this.counts.offersNeeded += Number(needsOffer);
    this.counts.timeChanges += Number(assessment.isTimeChange);
    this.counts.duplicates += Number(assessment.hasDuplicates);
    this.counts.passedOffers += Number(isSigned && assessment.isOffered);
    this.counts.requested += Number(requestedKeys.has(draft.key ?? ""));
  }

  merge(other: SentTally): this {
    addCounts(this.actions, other.actions);
    addCounts(this.counts, other.counts);
    this.pendingRows.addAll(other.pendingRows);
    this.rowsToSign.addAll(other.rowsToSign);
    for (const [cause, count] of other.stale) countUp(this.stale, cause, count);
    for (const [path, count] of other.changedClaims) countUp(this.changedClaims, path, count);
    return this;
  }
}
