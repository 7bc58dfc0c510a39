/** A sync of one of the project's registries, in two calls: one shows the plan, and one applies that very plan. */
import { dateIn } from "../../engine/values/dates.ts";
import type { PassDisplay, RowRefusal } from "../../issuer/bulk/options.ts";
import { Packer } from "../../issuer/parcels.ts";
import { formatOf, readingOf } from "../../issuer/project.ts";
import type { SyncOptions, SyncReport, SyncStep } from "../../issuer/sync/options.ts";
import { LIMITS } from "../../limits.ts";
import type { Registry } from "../../registry/types.ts";
import type { Core } from "../core.ts";
import { endedRecords } from "./ended-rows.ts";
import { languagesOf } from "./labels.ts";
import { keptSystemOf, type ProjectRegistry, registryAt } from "./registries.ts";
import { describeProblems } from "./row-problems.ts";
import {
  type AppliedPlan,
  type ApplyRequest,
  type PlanRequest,
  type ShownPlan,
  syncCounts,
} from "./schemas/sync.ts";
import { makeTicket, spendTicket } from "./tickets.ts";

/** What a ticket is bound to. `inputs` is a digest of the source, the mapping and the model. */
type Plan = {
  readonly registry: ProjectRegistry;
  readonly steps: SyncStep[];
  revokedOutright: number;
  inputs?: string;
};

/** The other steps only say what the sync leaves alone. */
function changesSomething({ action }: SyncStep, { delivery }: ProjectRegistry): boolean {
  return action === "offer" ? delivery === "wallet" : action !== "hold" && action !== "refresh";
}

/** There is no `force` here: whatever a guard stops takes the command. `approve` runs before anything changes. */
async function runSync(
  core: Core,
  registry: ProjectRegistry,
  options: SyncOptions,
  approve: (plan: Plan, source: Registry) => Promise<void>,
): Promise<{ plan: Plan; report: SyncReport }> {
  const { sync } = await import("../../issuer/sync/sync.ts");
  const { type, source, scope, delivery = "file" } = registry;
  const plan: Plan = { registry, steps: [], revokedOutright: 0 };
  const onPlan = (steps: readonly SyncStep[]): void => {
    plan.revokedOutright += steps.filter(({ action }) => action === "revoke").length;
    // One step over the limit is kept, to show that there are too many.
    for (const step of steps)
      if (plan.steps.length <= LIMITS.uploadRows && changesSomething(step, registry)) plan.steps.push(step);
  };
  let opened: Registry | undefined;
  const startPass = async (read: Registry): Promise<PassDisplay> => {
    opened = read;
    return { add: async () => {}, end: async () => {} };
  };
  const onPlanned = async (inputs: string): Promise<void> => {
    plan.inputs = inputs;
    if (opened === undefined) throw new RangeError("The sync has a plan, but read no source.");
    await approve(plan, opened);
  };
  const report = await sync(
    core.issuer,
    type,
    source,
    { ...readingOf(registry), scope, delivery, format: formatOf(registry), workers: 1, onPlan, ...options },
    { cwd: core.issuer.cwd, variables: core.variables, startPass, onPlanned },
  );
  return { plan, report };
}

export async function planSync(core: Core, body: PlanRequest): Promise<ShownPlan> {
  const registry = registryAt(core, body.registry);
  const refusals: RowRefusal[] = [];
  const onRefused = (refusal: RowRefusal): unknown =>
    refusals.length < LIMITS.uploadRows && refusals.push(refusal);
  let ended: ShownPlan["ended"] = [];
  const { plan, report } = await runSync(
    core,
    registry,
    { dryRun: true, onRefused },
    async ({ steps }, source) => {
      const served = steps.filter(({ action }) => action !== "revoke" && action !== "withdraw");
      const today = dateIn(core.now(), core.model.contents.meta.timezone);
      ended = await endedRecords(new Set(served.map(({ key }) => key)), source, today);
    },
  );
  const { objections, warnings } = report;
  const tooLarge = plan.steps.length > LIMITS.uploadRows;
  const mayApply = plan.steps.length > 0 && !tooLarge && objections.length === 0 && plan.inputs !== undefined;
  const type = core.model.credential(registry.type);
  return {
    ticket: mayApply ? makeTicket(core, [plan, ended.length > 0]) : undefined,
    counts: syncCounts.parse(report),
    steps: plan.steps.slice(0, LIMITS.uploadRows),
    revoked_outright: plan.revokedOutright,
    too_large: tooLarge,
    objections,
    ended,
    refused: refusals.map(({ row, key = null, problems }) => ({
      row,
      key,
      problems: describeProblems(type, problems, languagesOf(body)),
    })),
    warnings,
  };
}

/** Each batch is in the parcel before the sync revokes what it replaces. */
export async function applySync(core: Core, body: ApplyRequest): Promise<AppliedPlan> {
  const registry = registryAt(core, body.registry);
  const { delivery = "file" } = registry;
  const packer = new Packer(core.ledger, {
    type: core.model.credential(registry.type).id,
    delivery,
    time: core.seconds(),
    system: await keptSystemOf(core, registry),
  });
  const outlet: SyncOptions =
    delivery === "wallet"
      ? { deliverOffers: packer.add, offers: { txCode: body.tx_code, byReference: true } }
      : { deliver: packer.add };
  const { report } = await runSync(core, registry, outlet, (plan) =>
    spendTicket(core, body.ticket, [plan, body.include_ended === true]),
  );
  return { counts: syncCounts.parse(report), parcel: packer.parcel };
}
