import { count } from "../../count.ts";
import type { Source } from "../../registry/open-source.ts";
import type { Authority } from "../authority.ts";
import { StopGuard } from "../ledger/stops.ts";
import { addCounts } from "./counts.ts";
import { type Encounters, issueRows } from "./issue-rows.ts";
import {
  checkBulkOptions,
  type IssueAllOptions,
  type IssueReport,
  type RowCounts,
  type Terminal,
} from "./options.ts";
import { BulkSession } from "./session.ts";

const NO_STORE = "With no store, these credentials carry no status and can't be revoked.";
const NO_KEY =
  'With no key column ("id", or "key:" in a mapping), these credentials can\'t be revoked one by one.';

/** Issues a credential for each good row of a registry, in row order. */
export async function issueAll(
  authority: Authority,
  type: string,
  source: Source,
  options: IssueAllOptions,
  terminal: Terminal = {},
): Promise<IssueReport> {
  checkBulkOptions(options, ["keys", "includeStopped"]);
  // A dry run needs no store, and so no workers either.
  const settings = options.dryRun ? { ...options, outDir: undefined } : options;
  const session = await BulkSession.open(authority, {
    command: "issue",
    type,
    source,
    options: settings,
    terminal,
  });
  const { job, coordinator } = session;
  try {
    if (options.dryRun || options.strict) {
      const counts = await (coordinator?.checkRows(job) ?? job.pass());
      if (options.dryRun || job.hasFaults(counts)) return job.report(counts);
    }
    if (authority.store === undefined) job.warn(NO_STORE);
    else if (job.registry.keyColumn === undefined) job.warn(NO_KEY);
    const { passed, met } = await issueInRun(session, authority);
    if (met.served > 0)
      job.warn(
        `${count(met.served, "record")} already had a live credential, and got another. "sync --drop-duplicates" leaves only the newest.`,
      );
    const stops = new StopGuard(job.plan.type.id, authority.project.policy, options.includeStopped);
    addCounts(stops.met, met);
    const counts = job.withStops(passed, stops);
    return { ...job.report(counts), issued: counts.good, applied: true };
  } finally {
    await session.close();
  }
}

async function issueInRun(
  session: BulkSession,
  { store }: Authority,
): Promise<{ passed: RowCounts; met: Encounters }> {
  const { job, coordinator } = session;
  // It keeps a sync from starting meanwhile. One that has begun takes this run's credentials as delivered.
  if (store !== undefined) await session.lock("shared");
  return session.inRun(async (run) => {
    const history = { hasHistory: (await run?.hasHistory()) ?? false };
    if (run && coordinator) return coordinator.issueRows(job, run, history);
    return issueRows(job, job.pass, await session.openOutlet(job.registry.rowCount, run), history);
  });
}
