/** The first pass of a sync, which changes nothing: it compares the registry with the store. */
import { credentialsWithIds } from "../../store/credentials.ts";
import { signedClaims } from "../../store/signed-claims.ts";
import type { Store } from "../../store/store.ts";
import { cellText } from "../../table/cells.ts";
import type { DraftBatch, Job, Refusal } from "../bulk/drafts.ts";
import type { RowCounts } from "../bulk/options.ts";
import { ClaimNames, declaredPaths, pathDigest, registryName } from "../ledger/claim-names.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { Assessment, Assessor, SyncTerms } from "./assess.ts";
import { type Attendance, attendanceOf } from "./attendance.ts";
import type { IdSet } from "./id-set.ts";
import type { SyncOptions, SyncStep } from "./options.ts";
import type { Absences, RollCall } from "./roll-call.ts";
import { Tally } from "./tally.ts";

/** What both passes work with. */
export interface Syncing<OfJob extends Job = Job> {
  readonly job: OfJob;
  readonly ledger: Ledger;
  readonly assessor: Assessor;
}

/** What the rows alone show. */
export interface RowsDiff {
  readonly tally: Tally;
  /** The claims that some good row has. */
  readonly claims: readonly string[];
  /** A keyed digest of each refusal, by which the next sync knows it again. */
  readonly refusals: ReadonlySet<string>;
}

export interface SyncPlan extends RowsDiff, Absences {
  readonly rows: RowCounts;
  /** The live credentials, and the records with an offer, that this sync looks after. */
  readonly liveCount: number;
  /** The claims that were signed before, and that no good row has. */
  readonly lostClaims: readonly string[];
}

export interface DiffListener extends Pick<SyncOptions, "onPlan"> {
  /** Whether attendance must list the record keys. */
  readonly needsKeys: boolean;
  attend(attendance: Attendance): void;
}

function stepsFor(
  { draft: { key }, action, cause, stale, staleOffers, needsOffer }: Assessment,
  { toWallets }: SyncTerms,
): SyncStep[] {
  const steps: SyncStep[] = staleOffers.length > 0 ? [{ key, action: "withdraw" }] : [];
  const isQuiet = action === "keep" || (action === "offer" && toWallets && !needsOffer);
  if (!isQuiet) steps.push({ key, action, cause });
  if (needsOffer && action !== "offer") steps.push({ key, action: "offer", cause });
  if (stale.length > 0 && action !== "reissue") steps.push({ key, action: "revoke", cause });
  return steps;
}

/** A row with no key is known by its cells, since its number moves when rows are added above it. */
function refusalDigest({ secret }: Ledger, { row, problems }: Refusal): string {
  const causes = problems.map(({ code, column = null }) => [code, column]);
  return secret.digest(["refusal", row.key ?? row.source.cells.map(cellText), causes]);
}

/** Gathers the difference, batch by batch. */
export class Differ {
  readonly #syncing: Syncing;
  readonly #listener: DiffListener;
  readonly #tally = new Tally();
  readonly #names = new ClaimNames();
  readonly #refusals = new Set<string>();

  constructor(syncing: Syncing, listener: DiffListener) {
    this.#syncing = syncing;
    this.#listener = listener;
  }

  readonly add = async (batch: DraftBatch, assessed?: readonly Assessment[]): Promise<void> => {
    const { job, ledger, assessor } = this.#syncing;
    const { terms } = assessor;
    const listener = this.#listener;
    const assessments = assessed ?? (await ledger.store.read((db) => assessor.assess(db, batch)));
    listener.attend(await attendanceOf(this.#syncing, batch, assessments, listener.needsKeys));
    for (const assessment of assessments) {
      const {
        draft,
        changed: [held],
      } = assessment;
      this.#names.add(draft.claims);
      this.#tally.add(
        assessment,
        held === undefined ? [] : ledger.changedClaims(held, job.plan, draft),
        terms,
      );
    }
    for (const refusal of batch.refusals) this.#refusals.add(refusalDigest(ledger, refusal));
    await listener.onPlan?.(assessments.flatMap((assessment) => stepsFor(assessment, terms)));
  };

  result(): RowsDiff {
    return { tally: this.#tally, claims: this.#names.paths(), refusals: this.#refusals };
  }
}

/** Adds what only the whole source shows: who is gone, and which claims. */
export async function completePlan(
  { job, ledger: { store, secret }, assessor: { kind, terms } }: Syncing,
  rollCall: RollCall,
  diff: RowsDiff & Pick<SyncPlan, "rows">,
  onPlan?: SyncOptions["onPlan"],
): Promise<SyncPlan> {
  const absences = await rollCall.finish(diff.tally.pendingRows);
  if (onPlan !== undefined) {
    for await (const keys of keysOf(store, absences.gone))
      await onPlan(keys.map((key) => ({ key, action: "revoke", cause: "gone" })));
    await onPlan(absences.goneOffers.map((key) => ({ key, action: "withdraw", cause: "gone" })));
  }
  const signed = await store.read((db) => signedClaims(db, registryName(kind, terms.scope)));
  const lostClaims = declaredPaths(job.plan.claims).filter(
    (path) => signed.has(pathDigest(secret, path)) && !diff.claims.includes(path),
  );
  return { ...absences, ...diff, liveCount: rollCall.size, lostClaims };
}

/** The record key of each credential, in batches. */
export async function* keysOf(store: Store, credentials: IdSet): AsyncGenerator<(string | null)[]> {
  for (const ids of credentials.chunks(1000))
    yield (await store.read((db) => credentialsWithIds(db, ids))).map((row) => row.record_key);
}
