/** Access and refresh tokens. The store has only their digests, and a digest covers the DPoP key that a token is bound to. */
import { randomText } from "../../crypto/random.ts";
import type { Secret } from "../../crypto/secret.ts";
import { refreshMarkOf } from "../../issuer/ledger/refresh.ts";
import type { Json, JsonObject } from "../../json.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import { insertGrants } from "../../store/grants.ts";
import type { GrantRow, Transaction } from "../../store/tables.ts";
import type { IssuanceContext } from "../context.ts";
import type { Wallet } from "../wallet-checks/identify.ts";

/** A record's credential of one type, and the newest change of status when the wallet was given the right to it. */
export type Entitlement = Pick<GrantRow, "type" | "record_key" | "last_change">;

/** With another DPoP key, or with none, a bound token is simply not found. */
export function accessDigest(secret: Secret, token: string, dpopKey: string | undefined): string {
  return secret.digest(["access token", token, ...(dpopKey === undefined ? [] : [dpopKey])]);
}

export function refreshDigest(secret: Secret, token: string, { dpopKey }: Pick<Wallet, "dpopKey">): string {
  return secret.digest(["refresh token", token, dpopKey ?? null]);
}

/**
 * An attested wallet's refresh token ends in the thumbprint of its key. It is not hidden in the digest, where turning
 * attestation on or off would end every token while `sync` still counted on them.
 */
function makeRefreshToken({ instanceKey }: Wallet): string {
  return instanceKey === undefined ? randomText(32) : `${randomText(32)}.${instanceKey}`;
}

export function isForAnotherWallet(refreshToken: string, { instanceKey }: Wallet): boolean {
  const [, boundKey] = refreshToken.split(".");
  return boundKey !== undefined && instanceKey !== undefined && boundKey !== instanceKey;
}

export interface AccessToken {
  readonly digest: string;
  readonly expiresAt: number;
  /** Its part of the token response. */
  readonly response: JsonObject;
}

const clientMark = (secret: Secret, clientId: string): string => secret.digest(["client", clientId]);

/** A token that a wallet got without naming itself fits any client. */
export function isForClient(secret: Secret, accessToken: string, clientId: Json): boolean {
  const [, mark] = accessToken.split(".");
  return mark === undefined || (typeof clientId === "string" && mark === clientMark(secret, clientId));
}

/** It ends in a mark of the wallet's `client_id`, which its digest in the store covers. */
export function makeAccessToken(
  { ledger, seconds }: IssuanceContext,
  { dpopKey, clientId }: Wallet,
): AccessToken {
  const token = randomText(32) + (clientId === undefined ? "" : `.${clientMark(ledger.secret, clientId)}`);
  const life = SERVICE_LIMITS.accessTokenSeconds;
  return {
    digest: accessDigest(ledger.secret, token, dpopKey),
    expiresAt: seconds() + life,
    response: {
      access_token: token,
      token_type: dpopKey === undefined ? "Bearer" : "DPoP",
      expires_in: life,
    },
  };
}

const entitlementIn = ({ type, record_key, last_change }: Entitlement): Entitlement => ({
  type,
  record_key,
  last_change,
});

/** Gives an access token that reads these records from the registry. */
export async function grantAccess(
  context: IssuanceContext,
  tx: Transaction,
  wallet: Wallet,
  entitlements: readonly Entitlement[],
): Promise<JsonObject> {
  const { digest, expiresAt, response } = makeAccessToken(context, wallet);
  const token = { token_digest: digest, refresh_mark: null, expires_at: expiresAt };
  await insertGrants(
    tx,
    entitlements.map((entitlement) => ({ ...entitlementIn(entitlement), ...token })),
  );
  return response;
}

/** Only with DPoP: a token that lasts for months must be of no use to whoever copies it (OpenID4VCI 1.0, 13.10). */
export async function grantRefresh(
  { ledger: { secret }, seconds }: IssuanceContext,
  tx: Transaction,
  wallet: Wallet,
  entitlements: readonly Entitlement[],
): Promise<JsonObject> {
  if (wallet.dpopKey === undefined || entitlements.length === 0) return {};
  const refreshToken = makeRefreshToken(wallet);
  const token = {
    token_digest: refreshDigest(secret, refreshToken, wallet),
    refresh_mark: refreshMarkOf(secret),
    expires_at: seconds() + SERVICE_LIMITS.refreshTokenSeconds,
  };
  await insertGrants(
    tx,
    entitlements.map((entitlement) => ({ ...entitlementIn(entitlement), ...token })),
  );
  return { refresh_token: refreshToken };
}
