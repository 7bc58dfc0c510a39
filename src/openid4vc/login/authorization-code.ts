/** The code that a wallet gets once its person has signed in, and exchanges for tokens (RFC 6749, 4.1). */
import { hash } from "node:crypto";
import { randomText } from "../../crypto/random.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { JsonObject } from "../../json.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import { lastChangeId } from "../../store/changes.ts";
import type { IssuanceContext } from "../context.ts";
import { type Form, requireField } from "../form.ts";
import { type GivenTokens, revokeTokens } from "../issuance/access.ts";
import { grantAccess, grantRefresh } from "../issuance/tokens.ts";
import { detailsFor, inDetails, scopeOf } from "../issuance/wanted-types.ts";
import { Session } from "../sessions.ts";
import type { Wallet } from "../wallet-checks/identify.ts";
import type { PushedRequest } from "./pushed-request.ts";

/** The request, cut down to the types that the person's record serves. */
interface Authorization extends PushedRequest {
  readonly recordKey: string;
  readonly lastChange: number;
  /** Set once the code has been used. */
  readonly given?: GivenTokens;
}

const codeSession = (context: IssuanceContext, code: string): Session<Authorization> =>
  new Session(context, ["authorization code", code]);

const invalidGrant = (message: string): ClaimsmithError => new ClaimsmithError("invalid_grant", message);
const NO_CODE = "The code is unknown, used or expired.";

/** `recordKey` is the identifier of the person who signed in. Gives nothing when nothing can be issued to them. */
export async function makeAuthorizationCode(
  context: IssuanceContext,
  request: PushedRequest,
  recordKey: string,
): Promise<string | undefined> {
  const { store } = context.ledger;
  // Anyone can hold an offer, so it only narrows who may go on. The sign-in alone picks the record.
  if (recordKey !== (request.recordKey ?? recordKey)) return undefined;
  const lastChange = await store.read(lastChangeId);
  const configurations = (await context.records.served(request.configurations, recordKey)).map(
    ({ key }) => key,
  );
  if (configurations.length === 0) return undefined;
  const code = randomText(32);
  const authorization = { ...request, configurations, recordKey, lastChange };
  await store.write((tx) =>
    codeSession(context, code).save(tx, authorization, SERVICE_LIMITS.authorizationCodeSeconds),
  );
  return code;
}

function checkSameWallet(request: PushedRequest, form: Form, wallet: Wallet): void {
  const { clientId = requireField(form, "client_id") } = wallet;
  if (clientId !== request.clientId || wallet.instanceKey !== request.instanceKey)
    throw invalidGrant("The code was given to another wallet.");
  if (form.get("redirect_uri") !== request.redirectUri)
    throw invalidGrant("redirect_uri is not the one that the code was sent to.");
  const verifier = form.get("code_verifier") ?? "";
  if (!/^[\w.~-]{43,128}$/.test(verifier) || hash("sha256", verifier, "base64url") !== request.codeChallenge)
    throw invalidGrant("code_verifier does not fit the code_challenge.");
  if (wallet.dpopKey !== (request.dpopKey ?? wallet.dpopKey))
    throw invalidGrant("The code is bound to another DPoP key.");
}

export async function redeemAuthorizationCode(
  context: IssuanceContext,
  form: Form,
  wallet: Wallet,
): Promise<JsonObject> {
  const session = codeSession(context, requireField(form, "code"));
  const authorization = await session.peek();
  if (authorization === undefined) throw invalidGrant(NO_CODE);
  checkSameWallet(authorization, form, wallet);
  const detailed = inDetails(form, authorization.configurations);
  await wallet.spendProofs();

  const configurations = detailed ?? authorization.configurations;
  const entitlements = configurations.map((configuration) => ({
    type: context.model.credential(configuration).id,
    record_key: authorization.recordKey,
    last_change: authorization.lastChange,
  }));
  const granted = await context.store.write(async (tx) => {
    const current = await session.take(tx);
    // Two parties may hold the code. Only a request that passed every check counts, or anyone who saw the code
    // could end its tokens (OAuth 2.1, 4.1.3).
    if (current?.given !== undefined) await revokeTokens(context, tx, current.given);
    if (current === undefined || current.given !== undefined) return undefined;
    const response = {
      ...(await grantAccess(context, tx, wallet, entitlements)),
      ...(await grantRefresh(context, tx, wallet, entitlements)),
    };
    await session.save(
      tx,
      { ...current, given: { response, dpopKey: wallet.dpopKey } },
      SERVICE_LIMITS.usedCodeSeconds,
    );
    return response;
  });
  if (granted === undefined) throw invalidGrant(NO_CODE);
  return {
    ...granted,
    scope: configurations.map(scopeOf).join(" "),
    ...((detailed || authorization.isDetailed) && { authorization_details: detailsFor(configurations) }),
  };
}
