/** `POST /api/offers`: of a subject that the caller gives, of a registry's record, or to sign in. */
import type { Caller } from "../../access/roles.ts";
import { ClaimsmithError } from "../../errors.ts";
import { Offering } from "../../issuer/offers.ts";
import type { Candidate, IssueTime, IssuingPlan } from "../../issuer/plan.ts";
import { recordKeyOf } from "../../issuer/record-key.ts";
import { draftSubject, recordRefusal } from "../../issuer/subject.ts";
import { makeLoginOffer } from "../../openid4vc/login/login-offers.ts";
import type { Core } from "../core.ts";
import { type BodyOf, invalidBody, issueOptions } from "./operations.ts";

type Body = BodyOf<"offerRequest">;

function refuseMembers(body: Body, names: readonly (keyof Body)[], kind: string): void {
  const given = names.find((name) => body[name] !== undefined && body[name] !== false);
  if (given !== undefined) throw invalidBody(`"${given}" has no meaning in ${kind}.`);
}

function checkHasRegistry({ records }: Core, { type }: IssuingPlan): void {
  if (records.types.some(({ key }) => key === type.key)) return;
  throw new ClaimsmithError(
    "invalid_argument",
    `${type.key} is not among "registries", so its offers need a "subject".`,
  );
}

async function registryRecord(
  core: Core,
  plan: IssuingPlan,
  time: IssueTime,
  body: Body,
): Promise<{ candidate: Candidate; system?: string }> {
  if (body.key === undefined) throw invalidBody('Give "subject", or the "key" of a record in the registry.');
  refuseMembers(body, ["system", "holder_key"], "an offer of a registry's record");
  checkHasRegistry(core, plan);
  const found = await core.records.finder.find(plan, time, recordKeyOf(body.key));
  if (found === undefined)
    throw new ClaimsmithError("unknown_key", "The registry has no record with this key.");
  if ("problems" in found) throw recordRefusal(found.problems);
  return found;
}

async function offerToSignIn(
  core: Core,
  plan: IssuingPlan,
  time: IssueTime,
  body: Body,
  { actor }: Caller,
): Promise<BodyOf<"offerAnswer">> {
  refuseMembers(
    body,
    ["subject", "tx_code", "by_reference", "system", "holder_key", "include_stopped"],
    "an offer to sign in",
  );
  if (body.key === undefined) refuseMembers(body, ["expires_in"], 'an offer to sign in with no "key"');
  if (core.login === undefined)
    throw new ClaimsmithError("invalid_argument", '"sign_in" needs the setting "login".');
  checkHasRegistry(core, plan);
  // Looked up now, so that staff hear of a wrong key, and not the person who gets the offer.
  const record = body.key === undefined ? undefined : await registryRecord(core, plan, time, body);
  return makeLoginOffer(core, {
    configuration: plan.type.key,
    recordKey: record?.candidate.key,
    actor,
    lifeSeconds: body.expires_in,
  });
}

export async function offer(core: Core, body: Body, caller: Caller): Promise<BodyOf<"offerAnswer">> {
  const plan = await core.issuer.plan(body.credential);
  const time = plan.timeAt(core.now());
  if (body.sign_in) return offerToSignIn(core, plan, time, body, caller);
  const { candidate, system } =
    body.subject === undefined
      ? await registryRecord(core, plan, time, body)
      : draftSubject(core.model, plan, time, body.subject, issueOptions(core, body));
  const terms = {
    actor: caller.actor,
    system,
    lifeSeconds: body.expires_in,
    withPin: body.tx_code,
    byReference: body.by_reference,
    includeStopped: body.include_stopped,
  };
  return new Offering(core.ledger, { plan, time }, terms).offerOne(candidate);
}
