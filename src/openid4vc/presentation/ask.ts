/** Making a request for a presentation: as a link (OpenID4VP 1.0, 5), or for a web page's browser (appendix A). */
import { ALGORITHMS } from "../../crypto/algorithms.ts";
import { randomText } from "../../crypto/random.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { JsonObject } from "../../json.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import type { PresentationContext } from "../context.ts";
import { isSecureAddress } from "../secure-address.ts";
import { createResponseKey, encryptionMetadata } from "./encryption.ts";
import { BROWSER_RESPONSE_MODE, type ClientIdPrefix, type ResponseMode } from "./modes.ts";
import type { Query } from "./query.ts";
import { handleOf, saveRequest } from "./requests.ts";
import { checkVerifierInfo, type VerifierInfo } from "./verifier-info.ts";

export interface RequestTerms {
  /** The actor who may read the result. */
  readonly asker: string;
  readonly query: Query;
  readonly responseMode?: ResponseMode | typeof BROWSER_RESPONSE_MODE;
  readonly clientIdPrefix?: ClientIdPrefix;
  readonly lifeSeconds?: number;
  /** For the same-device flow. */
  readonly redirectUri?: string;
  /** Of the page that will call the Digital Credentials API. */
  readonly origin?: string;
  readonly verifierInfo?: VerifierInfo[];
}

export interface MadeRequest {
  readonly id: string;
  readonly request_uri?: string;
  /** The member of the same name in the argument of `navigator.credentials.get`. */
  readonly digital?: { readonly requests: readonly { protocol: string; data: JsonObject }[] };
  readonly expires_at: string;
}

function checkTerms({ responseMode, origin, redirectUri }: RequestTerms): void {
  const refuse = (message: string): never => {
    throw new ClaimsmithError("invalid_argument", message);
  };
  if ((responseMode === BROWSER_RESPONSE_MODE) !== (origin !== undefined))
    refuse(`"origin" and the response mode ${BROWSER_RESPONSE_MODE} go together.`);
  if (origin !== undefined && !(isSecureAddress(origin) && new URL(origin).origin === origin))
    refuse('"origin" is the origin of an HTTPS page, with no path, such as https://benefits.example.gov.');
  if (redirectUri === undefined) return;
  if (origin !== undefined) refuse('The browser returns to its page by itself, so leave "redirect_uri" out.');
  if (!isSecureAddress(redirectUri) || new URL(redirectUri).searchParams.has("response_code"))
    refuse('"redirect_uri" is an HTTPS address with no "response_code" of its own.');
}

/** HAIP 1.0, 5 and 6.1.1.1. */
function checkHaipRequest({ responseMode, clientIdPrefix = "x509_hash", query }: RequestTerms): void {
  const waivesBinding = query.credentials.some(
    (wanted) => wanted.require_cryptographic_holder_binding === false,
  );
  if (responseMode !== "direct_post" && clientIdPrefix === "x509_hash" && !waivesBinding) return;
  const message =
    "Under the profile haip, a request is signed by x509_hash, and its answer is encrypted and bound to the holder's key.";
  throw new ClaimsmithError("invalid_argument", message);
}

/** Otherwise a person would share a credential that is then refused whatever it holds. */
function checkTypesAreKnown({ verifier }: PresentationContext, { credentials }: Query): void {
  const unknown = credentials.find(({ meta }) => !meta.vct_values.some((vct) => verifier.knowsType(vct)));
  if (unknown === undefined) return;
  throw new ClaimsmithError(
    "unknown_credential_type",
    `The credential query "${unknown.id}" asks for a type that no model here knows. Add its model, or serve with --any-type.`,
  );
}

function linkTo(parameters: JsonObject): string {
  const fields = Object.entries(parameters).map(
    ([name, value]) =>
      `${name}=${encodeURIComponent(typeof value === "string" ? value : JSON.stringify(value))}`,
  );
  return `openid4vp://?${fields.join("&")}`;
}

export async function makeRequest(context: PresentationContext, terms: RequestTerms): Promise<MadeRequest> {
  const { client, url } = context;
  checkTerms(terms);
  const { asker, query, origin, redirectUri, verifierInfo = client.defaultVerifierInfo } = terms;
  const { responseMode = client.defaultResponseMode, clientIdPrefix = client.defaultPrefix } = terms;
  if (client.isHaip) checkHaipRequest(terms);
  checkVerifierInfo(verifierInfo ?? [], query);
  checkTypesAreKnown(context, query);

  const [id, nonce] = [randomText(24), randomText(16)];
  const handle = handleOf(context.secret, id);
  const now = context.seconds();
  const expiresAt = now + (terms.lifeSeconds ?? SERVICE_LIMITS.requestSeconds);
  const made = { id, expires_at: new Date(expiresAt * 1000).toISOString() };
  const responseUri = `${url}/responses/${handle}`;
  const clientId = client.idFor(clientIdPrefix, responseUri);
  const responseKey = responseMode === "direct_post" ? undefined : await createResponseKey();
  const algorithms = { "sd-jwt_alg_values": [...ALGORITHMS], "kb-jwt_alg_values": [...ALGORITHMS] };
  const common = {
    response_type: "vp_token",
    response_mode: responseMode,
    nonce,
    dcql_query: query,
    client_metadata: {
      vp_formats_supported: { "dc+sd-jwt": algorithms },
      ...(responseKey && encryptionMetadata(responseKey)),
    },
    ...(verifierInfo && { verifier_info: verifierInfo }),
  };
  const sign = async (parameters: JsonObject): Promise<string | undefined> =>
    clientIdPrefix === "redirect_uri" ? undefined : client.sign(parameters, now, expiresAt);

  if (origin !== undefined) {
    // The handle goes to nobody, so the only way to answer is by the request's id.
    const request = await sign({ ...common, client_id: clientId, expected_origins: [origin] });
    const asked = { asker, query, clientId: `origin:${origin}`, nonce, responseKey };
    await saveRequest(context, id, asked, expiresAt);
    const protocol = `openid4vp-v1-${request === undefined ? "unsigned" : "signed"}`;
    return {
      ...made,
      digital: { requests: [{ protocol, data: request === undefined ? common : { request } }] },
    };
  }
  const parameters = { ...common, client_id: clientId, response_uri: responseUri, state: handle };
  const requestObject = await sign(parameters);
  const asked = { asker, query, clientId, nonce, responseKey, requestObject, redirectUri };
  await saveRequest(context, id, asked, expiresAt);
  const byReference = { client_id: clientId, request_uri: `${url}/requests/${handle}` };
  return { ...made, request_uri: linkTo(requestObject === undefined ? parameters : byReference) };
}
