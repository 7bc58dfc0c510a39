import { ClaimsmithError } from "../../errors.ts";
import type { Source } from "../../registry/open-source.ts";
import { refusalDigests } from "../../store/records.ts";
import { formatOfRun, runWithId, unfinishedRuns } from "../../store/runs.ts";
import type { Database } from "../../store/tables.ts";
import { offeredKeysAfter } from "../../store/waiting-offers.ts";
import type { Authority } from "../authority.ts";
import { cannotResume } from "../bulk/credential-file.ts";
import type { OpenJob } from "../bulk/job.ts";
import { checkBulkOptions, type Terminal } from "../bulk/options.ts";
import { attemptsAt } from "../bulk/resume.ts";
import { BulkSession } from "../bulk/session.ts";
import { isPaper } from "../formats.ts";
import { registryName } from "../ledger/claim-names.ts";
import { checkOfferLife, Offering } from "../offers.ts";
import { DELIVERIES, formatOf, registriesOf } from "../project.ts";
import { recordKeyOf } from "../record-key.ts";
import { dateOf, isoTime, secondsIn } from "../time.ts";
import { SyncApplier } from "./apply.ts";
import { Assessor, type SyncTerms } from "./assess.ts";
import { diffRegistry } from "./diff.ts";
import { objectionsTo } from "./guards.ts";
import { SYNC_OPTIONS, type SyncOptions, type SyncReport } from "./options.ts";
import { NO_PLAN, NOTHING, plannedResult, reportOf, warnOfPlan } from "./report.ts";

const OFFER_LIFE = "P30D";

/** Issues, reissues and revokes until the live credentials of a type match the registry. */
export async function sync(
  authority: Authority,
  type: string,
  source: Source,
  given: SyncOptions,
  terminal: Terminal = {},
): Promise<SyncReport> {
  const options = { ...given, ...deliveryOf(authority, type, given) };
  const toWallets = options.delivery === "wallet";
  checkBulkOptions(options, SYNC_OPTIONS, toWallets ? (options.deliverOffers ?? null) : options.deliver);
  if (toWallets && options.resume)
    throw cannotResume("a sync for wallets needs no --resume, since the next one replaces what it lost");
  const session = await BulkSession.open(authority, { command: "sync", type, source, options, terminal });
  try {
    return await syncIn(session, authority, options, toWallets);
  } finally {
    await session.close();
  }
}

/** A sync that is given its source still delivers as the project says, so that a wallet's holder gets no bearer copy. */
function deliveryOf(
  { model, project }: Authority,
  type: string,
  { delivery, format, scope }: SyncOptions,
): Pick<SyncOptions, "delivery" | "format"> {
  if (delivery !== undefined && !DELIVERIES.includes(delivery))
    throw new ClaimsmithError("invalid_argument", `The delivery must be one of: ${DELIVERIES.join(", ")}.`);
  if (delivery !== undefined && format !== undefined && isPaper(format) !== (delivery === "paper"))
    throw new ClaimsmithError(
      "invalid_argument",
      `The format ${format} does not go with the delivery ${delivery}.`,
    );
  if (isPaper(format)) return { delivery: "paper", format };
  if (delivery !== undefined && delivery !== "paper") return { delivery };
  const { id, key } = model.credential(type);
  const own = registriesOf(project).filter((setting) => [type, id, key].includes(setting.type));
  const others = own.filter((setting) => setting.delivery !== "paper");
  const wantsPaper = delivery === "paper" || (format === undefined && others.length === 0);
  const settings = wantsPaper ? own.filter((setting) => setting.delivery === "paper") : others;
  const chosen = settings.find((setting) => setting.scope === scope) ?? settings[0] ?? { delivery };
  return { delivery: chosen.delivery, format: formatOf(chosen) };
}

async function syncIn(
  session: BulkSession,
  authority: Authority,
  options: SyncOptions,
  toWallets: boolean,
): Promise<SyncReport> {
  const { job, earlier } = session;
  const { id: type } = job.plan.type;
  if (job.registry.keyColumn === undefined)
    throw new ClaimsmithError(
      "invalid_mapping",
      'A sync needs each record\'s key. Add an "id" column, or "key:" to the mapping.',
    );
  const ledger = await session.ledger();
  if (!options.dryRun && !(await session.lock("exclusive")))
    throw new ClaimsmithError(
      "sync_running",
      `Another sync or issue of ${type} is running. Nothing was changed: try again when it has ended.`,
    );
  // What an earlier attempt did not deliver must be revoked before the plan counts it.
  const resumed = earlier && (await session.startRun());
  if (earlier?.finished_at != null && resumed?.deliveredRow === earlier.delivered_row) {
    await resumed.finish();
    job.warn(
      `That sync of ${isoTime(earlier.started_at)} had finished, so no new sync was made. For one, leave out --resume and name a new file.`,
    );
    return reportOf(job, NO_PLAN, NOTHING, 0);
  }

  const { validFor = OFFER_LIFE, txCode: withPin, byReference } = options.offers ?? {};
  const offerTerms = {
    lifeSeconds: secondsIn(validFor, authority.now()),
    withPin,
    byReference,
    system: job.registry.system,
  };
  checkOfferLife(offerTerms.lifeSeconds);
  const terms = await ledger.store.read((db) => readTerms(db, session, authority, options, toWallets));
  // Offers are for wallets, so a sync of cards leaves them be.
  const hasOffers =
    !isPaper(job.plan.format) &&
    (await ledger.store.read((db) => offeredKeysAfter(db, type, job.time.issuedAt, ""))).length > 0;
  const assessor = new Assessor(job, ledger, terms, hasOffers);
  const plan = await diffRegistry(job, ledger, assessor, options.onPlan);
  await job.terminal.onPlanned?.(session.inputsDigest);
  await warnOfPlan(job, ledger, authority.model, plan, terms);
  const known = await ledger.store.read((db) => refusalDigests(db, registryName(assessor.kind, terms.scope)));
  const newlyRefused = [...plan.refusals].filter((digest) => !known.has(digest)).length;

  const objections = options.force ? [] : await objectionsTo(job, ledger, plan);
  if (options.dryRun || (options.strict && job.hasFaults(plan.rows)))
    return { ...reportOf(job, plan, plannedResult(plan, terms), newlyRefused), objections };
  if (objections[0] !== undefined) {
    const outcome = earlier ? ", but for revoking what the earlier run had not delivered" : "";
    // All are told, since force overrides them all.
    const reasons = objections.map(({ message }) => message).join(" ");
    throw new ClaimsmithError(objections[0].code, `${reasons} Nothing was changed${outcome}.`);
  }
  const run = (await session.startRun())?.id;
  const offering = toWallets ? new Offering(ledger, job, { ...offerTerms, run }) : undefined;
  const done = await session.issue(toWallets ? 0 : plan.tally.pendingRows.size, (outlet) =>
    new SyncApplier({ job, ledger, assessor, outlet, offering }, plan).apply(),
  );
  return { ...reportOf(job, plan, done, newlyRefused), applied: true, run };
}

async function readTerms(
  db: Database,
  { job, earlier }: BulkSession,
  { now }: Authority,
  options: SyncOptions,
  toWallets: boolean,
): Promise<SyncTerms> {
  const { scope, reissue = [], redo, dropDuplicates = false } = options;
  const redone = redo === undefined ? undefined : await runWithId(db, redo);
  if (redo !== undefined && redone?.type !== job.plan.type.id)
    throw new ClaimsmithError(
      "invalid_argument",
      `The store has no run ${redo} of ${job.plan.type.id}. "claimsmith runs" lists them.`,
    );
  if (redone !== undefined && formatOfRun(redone) !== job.plan.form.format)
    job.warn(`Run ${redo} issued another format than this sync, which so replaces none of it. See --format.`);
  return {
    scope,
    toWallets,
    dropDuplicates,
    clock: now,
    renewBy: renewalTime(job, options.renewWithin),
    deliveredRows: new Map((await unfinishedRuns(db)).map((run) => [run.id, run.delivered_row])),
    requestedKeys: new Set(reissue.map(recordKeyOf)),
    requestedRuns: new Set(redone && (await attemptsAt(db, redone))),
    ownRuns: new Set(earlier && (await attemptsAt(db, earlier))),
  };
}

function renewalTime({ time }: OpenJob, window: string | undefined): number | undefined {
  if (window === undefined) return undefined;
  const renewBy = time.issuedAt + secondsIn(window, dateOf(time.issuedAt));
  if (renewBy < (time.expiresAt ?? Infinity)) return renewBy;
  throw new ClaimsmithError(
    "invalid_argument",
    "--renew-within must be shorter than the type's valid_for, or every run would renew all.",
  );
}
