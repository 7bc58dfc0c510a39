/** Settles a sync's terms from its options and the store. */

import { ClaimsmithError } from "../../errors.ts";
import { formatOfRun, runWithId, unfinishedRuns, withTheirParts } from "../../store/runs.ts";
import type { Database } from "../../store/tables.ts";
import { offeredKeysAfter } from "../../store/waiting-offers.ts";
import type { Authority } from "../authority.ts";
import { attemptsAt } from "../bulk/attempt.ts";
import type { OpenJob } from "../bulk/job.ts";
import type { BulkSession } from "../bulk/session.ts";
import { isPaper } from "../formats.ts";
import { checkOfferLife } from "../offers.ts";
import { DELIVERIES, formatOf, registriesOf } from "../project.ts";
import { recordKeyOf } from "../record-key.ts";
import { dateOf, secondsIn } from "../time.ts";
import type { SyncTerms } from "./assess.ts";
import type { SyncOptions } from "./options.ts";

const OFFER_LIFE = "P30D";

/** A sync that is given its source still delivers as the project says, so that a wallet's holder gets no bearer copy. */
export function deliveryOf(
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

export async function readTerms(
  db: Database,
  { job, earlier }: BulkSession,
  { now }: Authority,
  options: SyncOptions,
): Promise<SyncTerms> {
  const { validFor = OFFER_LIFE, txCode: withPin, byReference } = options.offers ?? {};
  const lifeSeconds = secondsIn(validFor, now());
  checkOfferLife(lifeSeconds);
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
    toWallets: options.delivery === "wallet",
    offers: { lifeSeconds, withPin, byReference, system: job.registry.system },
    // Offers are for wallets, so a sync of cards leaves them be.
    hasOffers:
      !isPaper(job.plan.format) &&
      (await offeredKeysAfter(db, job.plan.type.id, job.time.issuedAt, "")).length > 0,
    dropDuplicates,
    renewBy: renewalTime(job, options.renewWithin),
    deliveredRows: new Map((await unfinishedRuns(db)).map((run) => [run.id, run.delivered_row])),
    requestedKeys: new Set(reissue.map(recordKeyOf)),
    requestedRuns: new Set(redone && (await withTheirParts(db, await attemptsAt(db, redone)))),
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
