/** What an access token is good for at the credential endpoint: an offer's credential, or records of the registry. */
import { ClaimsmithError } from "../../errors.ts";
import type { Json, JsonObject } from "../../json.ts";
import { deleteGrantsWithToken, grantsWithToken } from "../../store/grants.ts";
import { offerWithToken } from "../../store/offers.ts";
import type { Database, GrantRow, OfferRow, Transaction } from "../../store/tables.ts";
import type { IssuanceContext } from "../context.ts";
import type { ReadHeader } from "../form.ts";
import { Session } from "../sessions.ts";
import { checkDpop } from "../wallet-checks/dpop.ts";
import { accessDigest, isForClient, refreshDigest } from "./tokens.ts";

/** A response that was sent, kept so that a wallet that did not receive it can ask again. */
export interface Receipt extends Pick<OfferRow, "type" | "record_key" | "last_change"> {
  readonly configuration: string;
  /** By the thumbprint of the holder key. */
  readonly credentials: Readonly<Record<string, string>>;
  /** They stay good for this token, since a wallet may use one nonce for several types. */
  readonly nonces: readonly string[];
}

export interface Rights {
  readonly offer?: OfferRow;
  readonly grants: readonly GrantRow[];
  /** The last of each type. */
  readonly receipts: readonly Receipt[];
}

export interface Access {
  isForClient(clientId: Json): boolean;
  readonly receipts: Session<readonly Receipt[]>;
  /** As they are now. Throws when there are none. */
  rights(db: Database): Promise<Rights>;
}

export const invalidToken = (): ClaimsmithError =>
  new ClaimsmithError(
    "invalid_token",
    "The access token is unknown, used, withdrawn or expired, or is bound to another key.",
  );

const receiptsOf = (context: IssuanceContext, token: string, digest: string): Access["receipts"] =>
  new Session(context, ["receipts", token, digest]);

/** What the token endpoint answered, and the DPoP key that its tokens are bound to. */
export interface GivenTokens {
  readonly response: JsonObject;
  readonly dpopKey?: string;
}

export async function revokeTokens(
  context: IssuanceContext,
  tx: Transaction,
  { response, dpopKey }: GivenTokens,
): Promise<void> {
  const { secret } = context;
  const { access_token: access, refresh_token: refresh } = response;
  if (typeof refresh === "string")
    await deleteGrantsWithToken(tx, refreshDigest(secret, refresh, { dpopKey }));
  if (typeof access !== "string") return;
  const digest = accessDigest(secret, access, dpopKey);
  await deleteGrantsWithToken(tx, digest);
  await receiptsOf(context, access, digest).take(tx);
}

/** Checks the Authorization header, and the DPoP proof that goes with its scheme (RFC 9449, 7.1). */
export async function authorize(context: IssuanceContext, header: ReadHeader): Promise<Access> {
  const { ledger, seconds } = context;
  const [, scheme, token] = /^(Bearer|DPoP) +(\S+)$/i.exec(header("authorization") ?? "") ?? [];
  if (token === undefined) throw invalidToken();
  const isBound = scheme?.toLowerCase() === "dpop";
  const dpop = isBound ? await checkDpop(context, header("dpop"), "/credential", token) : undefined;
  const digest = accessDigest(ledger.secret, token, dpop?.thumbprint);
  const access: Access = {
    isForClient: (clientId) => isForClient(ledger.secret, token, clientId),
    receipts: receiptsOf(context, token, digest),
    async rights(db) {
      const offer = await offerWithToken(db, digest, seconds());
      const grants = offer === undefined ? await grantsWithToken(db, digest, seconds()) : [];
      const receipts = (await access.receipts.read(db)) ?? [];
      if (offer === undefined && grants.length + receipts.length === 0) throw invalidToken();
      return { offer, grants, receipts };
    },
  };
  // First, so that a made-up token never takes the store's write lock.
  await ledger.store.read(access.rights);
  await dpop?.spend();
  return access;
}
