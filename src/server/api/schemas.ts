/** The API's bodies. Requests are closed, since a misspelt member would silently drop a check. */

import { z } from "@hono/zod-openapi";
import { FORMATS } from "../../issuer/formats.ts";
import { isJsonObject, type JsonObject } from "../../json.ts";
import {
  BROWSER_RESPONSE_MODE,
  CLIENT_ID_PREFIXES,
  RESPONSE_MODES,
} from "../../openid4vc/presentation/modes.ts";
import { querySchema } from "../../openid4vc/presentation/query.ts";
import { verifierInfoSchema } from "../../openid4vc/presentation/verifier-info.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";

// Not z.record, whose copy would drop a member named __proto__ in silence.
const jsonObject = (description: string): z.ZodType<JsonObject> =>
  z.custom<JsonObject>(isJsonObject, "must be an object").openapi({ type: "object", description });

const text = z.string().regex(/^[^\0]+$/, "must be text that is not empty");
const typeName = z.string().describe("A credential type of the model.");
const recordKey = text
  .max(500)
  .describe("The record key, by which the credential is revoked. It is not signed.");
const seconds = (most: number, usual: number): z.ZodOptional<z.ZodInt> =>
  z.int().min(1).max(most).optional().describe(`In seconds. Default: ${usual}.`);

const issuing = {
  credential: typeName,
  subject: jsonObject("The record, in canonical names."),
  key: recordKey.optional(),
  system: z.string().optional().describe("Whose codes the subject uses."),
  holder_key: jsonObject("The holder's public JWK, which becomes `cnf`.").optional(),
  include_stopped: z
    .boolean()
    .optional()
    .describe("Go on even though the record was revoked or suspended by hand."),
};

export const credentialRequest = z.strictObject({
  ...issuing,
  format: z
    .enum(FORMATS)
    .optional()
    .describe("Default: `sd-jwt`. With the others, the credential is the text of a QR code."),
});

export const offerRequest = z.strictObject({
  ...issuing,
  subject: jsonObject("The record. Without it, the record with `key` is read from `registries`.").optional(),
  sign_in: z
    .boolean()
    .optional()
    .describe("The person must sign in. With `key`, only that record's person can."),
  tx_code: z.boolean().optional().describe("Demand a PIN, to be given to the person by another channel."),
  by_reference: z
    .boolean()
    .optional()
    .describe("Give a shorter link, from which the wallet fetches the offer."),
  expires_in: seconds(SERVICE_LIMITS.longestOfferSeconds, SERVICE_LIMITS.offerSeconds),
});

export const verifyRequest = z.strictObject({
  presentation: z.string(),
  audience: z.string().min(1).optional(),
  nonce: z.string().min(1).optional(),
  key_binding: z.literal(false).optional().describe("Waives the proof of the holder's key."),
});

export const presentationRequest = z.strictObject({
  credential: typeName.optional(),
  claims: z.array(z.string()).optional().describe("Canonical paths, such as `enrollment.program_ref`."),
  dcql_query: querySchema.optional(),
  response_mode: z.enum([...RESPONSE_MODES, BROWSER_RESPONSE_MODE]).optional(),
  origin: z.string().optional().describe("With `dc_api.jwt`: the origin of the page that asks."),
  redirect_uri: z
    .string()
    .max(2000)
    .optional()
    .describe("Where the wallet sends the person back to, with a `response_code`."),
  verifier_info: verifierInfoSchema.optional(),
  client_id_prefix: z.enum(CLIENT_ID_PREFIXES).optional(),
  expires_in: seconds(SERVICE_LIMITS.longestRequestSeconds, SERVICE_LIMITS.requestSeconds),
});

export const outcomeQuery = z.object({
  response_code: z.string().optional().describe("What the person came back to `redirect_uri` with."),
});

export const browserAnswer = z.strictObject({
  protocol: z.string().optional(),
  data: jsonObject("The `data` of the credential that `navigator.credentials.get` gave."),
});

export const statusRequest = z.strictObject({
  key: recordKey,
  credential: typeName.optional(),
  action: z.enum(["revoke", "suspend", "reinstate", "show"]),
  reason: text.max(1000).optional().describe("Kept in the store, in clear."),
});

export const codeRequest = z.strictObject({
  vocabulary: z.string(),
  code: z.string(),
  from: z.string().optional(),
  to: z.string().optional(),
});

const problems = z.array(z.object({ code: z.string(), message: z.string(), path: z.string().optional() }));
const statusName = z.enum(["valid", "suspended", "expired", "revoked"]);
const time = z.iso.datetime();

export const problemAnswer = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe("Stable. `detail` is for people."),
    detail: z.string(),
    problems: problems.optional(),
  })
  .openapi("Problem");

const warnings = z.array(z.string()).readonly().optional();

export const credentialAnswer = z.object({ warnings, credential: z.string() });

export const offerAnswer = z.object({
  warnings,
  offer_uri: z.string(),
  tx_code: z.string().optional(),
  expires_at: time.optional().describe("Absent only from an offer to sign in that has no `key`."),
});

export const verifyAnswer = z
  .object({
    valid: z.boolean(),
    format: z.enum(["dc+sd-jwt", "cwt"]).optional().describe("`cwt` is paper, which anyone can copy."),
    type: z.string().optional(),
    issuer: z.string().optional(),
    claims: jsonObject("The subject in canonical names and codes. Only when valid.").optional(),
    payload: jsonObject("What was signed and disclosed. Only when valid.").optional(),
    mappings: z.array(z.object({ path: z.string(), system: z.string(), from: z.unknown(), to: z.unknown() })),
    checks: z.record(z.string(), z.enum(["passed", "failed", "skipped"])),
    errors: problems,
    warnings: problems,
  })
  .openapi("VerificationResult");

export const requestAnswer = z.object({
  id: z.string().describe("Reads the result. Keep it from the wallet."),
  request_uri: z.string().optional().describe("The link for the wallet. Absent only with `dc_api.jwt`."),
  digital: jsonObject("With `dc_api.jwt`: for `navigator.credentials.get({ digital })`.").optional(),
  expires_at: time,
});

export const outcomeAnswer = z.object({
  state: z.enum(["pending", "verified", "rejected", "expired"]),
  result: verifyAnswer.optional(),
  results: z
    .record(z.string(), z.array(verifyAnswer))
    .optional()
    .describe("By the id of the credential query."),
  dropped: z
    .record(z.string(), z.array(verifyAnswer))
    .optional()
    .describe("The refusals of credentials that the query could do without."),
});

export const statusAnswer = z.object({
  key: z.string(),
  status: statusName.nullable().describe("The best among the record's credentials."),
  stopped: z.enum(["revoked", "suspended"]).optional().describe("Set while it is stopped by hand."),
  changed: z.int().optional(),
  offers_withdrawn: z.int().optional(),
  credentials: z.array(
    z.object({
      type: z.string(),
      status: statusName,
      issued_at: time,
      expires_at: time.nullable(),
      kid: z.string(),
      status_list: z.object({ uri: z.string(), idx: z.int() }),
      changes: z.array(
        z.object({ time, status: statusName, cause: z.string(), reason: z.string().nullable() }),
      ),
    }),
  ),
});

export const codeAnswer = z.object({
  code: z.string(),
  canonical: z.string().nullable(),
  result: z.string().nullable(),
  outcome: z.enum(["mapped", "no_equivalent", "ambiguous", "unknown_code"]),
  candidates: z.array(z.string()),
});

export const openApiAnswer = jsonObject("An OpenAPI 3.1 document.");
