/** The browser's part of the authorization code flow: from the wallet to the login, and back with a code. */
import { ClaimsmithError } from "../../errors.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import type { IssuanceContext } from "../context.ts";
import { Session } from "../sessions.ts";
import { makeAuthorizationCode } from "./authorization-code.ts";
import { type LoginProvider, newSignIn, type SignIn } from "./provider.ts";
import { type PushedRequest, pushedSession } from "./pushed-request.ts";
import { staysOnDevice } from "./wallet-address.ts";

interface Underway extends SignIn {
  readonly request: PushedRequest;
}

/** Where the browser goes next. */
export interface NextStep {
  readonly address: string;
  /** Set when the person must first be told that their credential will go to this unlisted address. */
  readonly recipient?: string;
  /** For the log, when the wallet is told of a fault of the login or the registry. */
  readonly failure?: ClaimsmithError;
}

const notUnderway = (): ClaimsmithError =>
  new ClaimsmithError(
    "invalid_request",
    "The sign-in is unknown, used or expired, or began in another browser.",
  );

/**
 * `browser` is the secret in the browser's cookie. Without it, someone could start a sign-in for their own wallet
 * and have another person finish it.
 */
const signInSession = (context: IssuanceContext, state: string, browser: string): Session<Underway> =>
  new Session(context, ["sign-in", state, browser]);

/** The authorization response, with `iss` (RFC 9207). The wallet's own query stays as it spelt it. */
function backToWallet(
  { url }: IssuanceContext,
  { redirectUri, state }: PushedRequest,
  answer: Record<string, string>,
): NextStep {
  const query = new URLSearchParams({ ...answer, ...(state !== undefined && { state }), iss: url });
  return { address: `${redirectUri}${redirectUri.includes("?") ? "&" : "?"}${query}` };
}

function failed(context: IssuanceContext, request: PushedRequest, failure: unknown): NextStep {
  if (!(failure instanceof ClaimsmithError)) throw failure;
  const answer = { error: "server_error", error_description: "The sign-in could not be completed." };
  return { ...backToWallet(context, request, answer), failure };
}

/** The authorization endpoint. A pushed request works in one browser, which may load it again. */
export async function startSignIn(
  context: IssuanceContext,
  login: LoginProvider,
  query: URLSearchParams,
  browser: string,
): Promise<NextStep> {
  const { store, secret } = context.ledger;
  const requestUri = query.get("request_uri") ?? "";
  const state = secret.digest(["sign-in state", requestUri]);
  const [pushed, session] = [pushedSession(context, requestUri), signInSession(context, state, browser)];
  let underway = await session.peek();
  const request = underway?.request ?? (await pushed.peek());
  if (request?.clientId !== query.get("client_id")) throw notUnderway();
  underway ??= await store.write(async (tx) => {
    if ((await pushed.take(tx)) === undefined) throw notUnderway();
    const started = { ...newSignIn(state), request };
    await session.save(tx, started, SERVICE_LIMITS.signInSeconds);
    return started;
  });

  const { redirectUri } = request;
  const isKnown = login.options.redirect_uris?.includes(redirectUri) ?? staysOnDevice(redirectUri);
  return login.addressFor(underway).then(
    (address) => ({ address, recipient: isKnown ? undefined : redirectUri }),
    (error: unknown) => failed(context, request, error),
  );
}

/** Where the login sends the browser back to. */
export async function finishSignIn(
  context: IssuanceContext,
  login: LoginProvider,
  query: URLSearchParams,
  browser: string,
): Promise<NextStep> {
  const underway = await signInSession(context, query.get("state") ?? "", browser).takeIfThere();
  if (underway === undefined) throw notUnderway();
  const { request } = underway;
  try {
    const person = await login.identify(query, underway);
    const code = person && (await makeAuthorizationCode(context, request, person.identifier));
    // One answer for no record, a stopped or faulty one, and another person's offer.
    const nothing = { error: "access_denied", error_description: "Nothing can be issued." };
    return backToWallet(context, request, code ? { code } : nothing);
  } catch (error) {
    return failed(context, request, error);
  }
}
