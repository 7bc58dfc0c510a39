/** What the API's calls do, once their bodies are known to have the right shape. */

import type { z } from "@hono/zod-openapi";
import { type Caller, hasRole } from "../../access/roles.ts";
import { ClaimsmithError } from "../../errors.ts";
import { actOnRecord, type RecordStatus } from "../../issuer/status/record-status.ts";
import type { IssueOptions } from "../../issuer/subject.ts";
import { makeRequest } from "../../openid4vc/presentation/ask.ts";
import { checkQuery, type Query, queryByName } from "../../openid4vc/presentation/query.ts";
import type { RequestName } from "../../openid4vc/presentation/requests.ts";
import type { VerificationResult } from "../../verifier/result.ts";
import type { Core, ServiceCore } from "../core.ts";
import type { ApiCall } from "./api.ts";
import type * as schemas from "./schemas.ts";

export type BodyOf<Name extends keyof typeof schemas> = z.infer<(typeof schemas)[Name]>;

export const invalidBody = (message: string): ClaimsmithError => new ClaimsmithError("invalid_body", message);

export function issueOptions(
  { options }: Core,
  body: Omit<BodyOf<"credentialRequest">, "subject">,
): IssueOptions {
  const { key, holder_key: holderKey, system = options.system } = body;
  return {
    key,
    holderKey,
    system,
    includeStopped: body.include_stopped,
    keepCodes: options.keepCodes && system !== undefined,
  };
}

export async function issue(
  core: Core,
  body: BodyOf<"credentialRequest">,
  { actor }: Caller,
): Promise<BodyOf<"credentialAnswer">> {
  const { credential, warnings } = await core.issuer.as(actor).issue(body.credential, body.subject, {
    ...issueOptions(core, body),
    format: body.format,
  });
  return warnings.length === 0 ? { credential } : { credential, warnings };
}

function judge({ verifier }: ServiceCore, body: BodyOf<"verifyRequest">): Promise<VerificationResult> {
  const { presentation, audience, nonce, key_binding: keyBinding } = body;
  if (audience === undefined && nonce === undefined) return verifier.verify(presentation, { keyBinding });
  if (audience === undefined || nonce === undefined || keyBinding === false)
    throw invalidBody('"audience" and "nonce" go together, and not with "key_binding": false.');
  return verifier.verify(presentation, { keyBinding: { audience, nonce } });
}

export async function verify(core: ServiceCore, body: BodyOf<"verifyRequest">): Promise<VerificationResult> {
  const result = await judge(core, body);
  core.countVerdict(result);
  return result;
}

function queryIn(
  { verifier: { models } }: ServiceCore,
  { credential, claims, dcql_query: whole }: BodyOf<"presentationRequest">,
): Query {
  if (whole === undefined && credential !== undefined) return queryByName(models, credential, claims ?? []);
  if (whole === undefined || credential !== undefined || claims !== undefined)
    throw invalidBody('Give either "credential" with "claims", or "dcql_query".');
  checkQuery(whole, models);
  return whole;
}

export function ask(
  core: ServiceCore,
  body: BodyOf<"presentationRequest">,
  { actor }: Caller,
): ReturnType<typeof makeRequest> {
  return makeRequest(core, {
    asker: actor,
    query: queryIn(core, body),
    responseMode: body.response_mode,
    clientIdPrefix: body.client_id_prefix,
    lifeSeconds: body.expires_in,
    origin: body.origin,
    redirectUri: body.redirect_uri,
    verifierInfo: body.verifier_info,
  });
}

/** Only an admin may read a request that someone else made. */
export const requestNamed = ({ id, caller }: ApiCall): RequestName => ({
  id,
  asker: hasRole(caller, ["admin"]) ? undefined : caller.actor,
});

export function changeRecord(
  { issuer }: Core,
  { key, credential, action, reason }: BodyOf<"statusRequest">,
  { actor }: Caller,
): Promise<RecordStatus> {
  return actOnRecord(issuer.as(actor), action, key, { type: credential, reason });
}
