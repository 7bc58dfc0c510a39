import { ClaimsmithError } from "../../errors.ts";
import type { Source } from "../../registry/open-source.ts";
import { refusalDigests } from "../../store/records.ts";
import { deleteTasksOfType } from "../../store/tasks.ts";
import type { Authority } from "../authority.ts";
import type { OpenJob } from "../bulk/job.ts";
import { checkBulkOptions, type Terminal } from "../bulk/options.ts";
import type { Run } from "../bulk/run.ts";
import { cannotResume } from "../bulk/run-output.ts";
import { BulkSession } from "../bulk/session.ts";
import { registryName } from "../ledger/claim-names.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { isoTime } from "../time.ts";
import { endAbsent, endRefreshTokens } from "./apply.ts";
import { Assessor } from "./assess.ts";
import { completePlan, Differ, type Syncing, type SyncPlan } from "./diff.ts";
import { objectionsTo } from "./guards.ts";
import { SYNC_OPTIONS, type SyncOptions, type SyncReport } from "./options.ts";
import { localPasses, openRowServer } from "./passes.ts";
import { NO_PLAN, NOTHING, plannedResult, reportOf, warnOfPlan, warnOfUnfinishedFolders } from "./report.ts";
import { checkLastRow, RollCall } from "./roll-call.ts";
import { deliveryOf, readTerms } from "./terms.ts";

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
    return await syncIn(session, authority, options);
  } finally {
    await session.close();
  }
}

/** After this, no other process records a credential of the type in bulk. */
async function takeType(session: BulkSession, { store }: Ledger, type: string): Promise<void> {
  if (!(await session.lock("exclusive")))
    throw new ClaimsmithError(
      "sync_running",
      `Another sync or issue of ${type} is running. Nothing was changed: try again when it has ended.`,
    );
  // The workers of a coordinator that died may still be at it.
  await store.write((tx) => deleteTasksOfType(tx, type));
}

async function syncIn(session: BulkSession, authority: Authority, options: SyncOptions): Promise<SyncReport> {
  const { job, earlier, coordinator } = session;
  if (job.registry.keyColumn === undefined)
    throw new ClaimsmithError(
      "invalid_mapping",
      'A sync needs each record\'s key. Add an "id" column, or "key:" to the mapping.',
    );
  const ledger = await session.ledger();
  if (!options.dryRun) await takeType(session, ledger, job.plan.type.id);
  // What an earlier attempt did not deliver must be revoked before the plan counts it.
  const resumed = earlier && (await session.startRun());
  if (earlier?.finished_at != null && resumed?.deliveredRow === earlier.delivered_row) {
    await resumed.finish();
    job.warn(
      `That sync of ${isoTime(earlier.started_at)} had finished, so no new sync was made. For one, leave out --resume and name a new file.`,
    );
    return reportOf(job, NO_PLAN, NOTHING, 0);
  }

  await ledger.prepareLookups();
  await warnOfUnfinishedFolders(job, ledger, resumed?.id);
  const terms = await ledger.store.read((db) => readTerms(db, session, authority, options));
  const syncing = { job, ledger, assessor: new Assessor(job, ledger, terms, authority.now) };
  const passes = coordinator?.syncPasses(syncing, resumed) ?? localPasses(session, syncing);
  const census = await passes.census({
    kind: syncing.assessor.kind,
    scope: terms.scope,
    time: job.time.issuedAt,
  });
  const rollCall = await RollCall.start(syncing, census);
  const { dryRun, strict, onPlan, force } = options;
  const { onPlanned } = job.terminal;
  if (rollCall.isEmpty && !(dryRun || strict || onPlan || onPlanned || coordinator))
    return syncInOnePass(session, authority, syncing, rollCall);

  const diff = await passes.diff({ needsKeys: rollCall.needsKeys, attend: rollCall.attend, onPlan });
  const plan = await completePlan(syncing, rollCall, diff, onPlan);
  await onPlanned?.(session.inputsDigest);
  const newlyRefused = await reviewPlan(syncing, authority, plan);
  const objections = force ? [] : await objectionsTo(job, ledger, plan);
  if (dryRun || (strict && job.hasFaults(plan.rows)))
    return { ...reportOf(job, plan, plannedResult(plan, terms), newlyRefused), objections };
  if (objections[0] !== undefined) {
    const outcome = earlier ? ", but for revoking what the earlier run had not delivered" : "";
    // All are told, since force overrides them all.
    const reasons = objections.map(({ message }) => message).join(" ");
    throw new ClaimsmithError(objections[0].code, `${reasons} Nothing was changed${outcome}.`);
  }
  return applying(session, async (run) => {
    await endRefreshTokens(syncing, plan);
    const served = await passes.serve(plan.tally, run);
    return reportOf(job, plan, await endAbsent(syncing, plan, served, run.id), newlyRefused);
  });
}

/** Where nobody has anything to lose, no guard can object, so the rows are served as they are first read. */
function syncInOnePass(
  session: BulkSession,
  authority: Authority,
  syncing: Syncing<OpenJob>,
  rollCall: RollCall,
): Promise<SyncReport> {
  const { job } = syncing;
  checkLastRow(job.registry);
  return applying(session, async (run) => {
    const server = await openRowServer(session, syncing, job.registry.rowCount, run);
    const differ = new Differ(syncing, rollCall);
    const rows = await server.serveAll(job.pass, differ);
    const plan = await completePlan(syncing, rollCall, { ...differ.result(), rows });
    const newlyRefused = await reviewPlan(syncing, authority, plan);
    return reportOf(job, plan, await endAbsent(syncing, plan, server.result, run.id), newlyRefused);
  });
}

function applying(session: BulkSession, work: (run: Run) => Promise<SyncReport>): Promise<SyncReport> {
  return session.inRun(async (run) => {
    if (run === undefined) throw new RangeError("A sync has a store, and so a run.");
    return { ...(await work(run)), applied: true, run: run.id };
  });
}

/** Tells what the user should know of a plan, and counts the refusals that the last sync did not have. */
async function reviewPlan(
  { job, ledger, assessor }: Syncing<OpenJob>,
  { model }: Authority,
  plan: SyncPlan,
): Promise<number> {
  const { kind, terms } = assessor;
  await warnOfPlan(job, ledger, model, plan, terms);
  const known = await ledger.store.read((db) => refusalDigests(db, registryName(kind, terms.scope)));
  return [...plan.refusals].filter((digest) => !known.has(digest)).length;
}
