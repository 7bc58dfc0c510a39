/** The credential endpoint (OpenID4VCI 1.0, 8): an access token and key proofs, for one credential a key. */
import { CLOCK_SKEW_SECONDS } from "../../clock.ts";
import { isSameKey, thumbprintOf } from "../../crypto/keys.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { Unrecorded } from "../../issuer/issuance.ts";
import { openClaims } from "../../issuer/offers.ts";
import { zip } from "../../issuer/zip.ts";
import type { JsonObject } from "../../json.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import { isSuperseded, lastChangeId } from "../../store/changes.ts";
import { deleteOffer, isNonceSpent, spendNonce } from "../../store/offers.ts";
import type { Database, GrantRow, OfferRow, Transaction } from "../../store/tables.ts";
import type { IssuanceContext } from "../context.ts";
import type { ReadHeader } from "../form.ts";
import { isNonceGood, makeNonce } from "../single-use.ts";
import { type ProvenKeys, readProofs } from "../wallet-checks/key-proofs.ts";
import { type Access, authorize, invalidToken, type Receipt, type Rights } from "./access.ts";
import { checkDailyLimit } from "./daily-limit.ts";
import type { Issuable } from "./records.ts";

/** A request whose token and proofs hold. */
interface Wanted extends ProvenKeys {
  readonly access: Access;
  readonly configuration: string;
  /** The type's id, as the store has it. */
  readonly type: string;
  /** Of `keys`. */
  readonly thumbprints: readonly string[];
}

const NONCE_PURPOSE = "nonce";
const NOTHING = "Nothing can be issued.";

const denied = (message: string): ClaimsmithError =>
  new ClaimsmithError("credential_request_denied", message);

const badNonce = (): ClaimsmithError =>
  new ClaimsmithError("invalid_nonce", "The nonce is unknown, spent or expired. Ask for a new one.");

/** The nonce endpoint's answer (7.2). */
export function makeProofNonce({ ledger, seconds }: IssuanceContext): string {
  return makeNonce(ledger.secret, NONCE_PURPOSE, seconds() + SERVICE_LIMITS.nonceSeconds);
}

/** The token endpoint gives each configuration as its own identifier, so both members name one. */
function configurationIn({ model }: IssuanceContext, request: JsonObject): string {
  const { credential_configuration_id: id, credential_identifier: identifier } = request;
  if (request.credential_response_encryption !== undefined)
    throw new ClaimsmithError("invalid_encryption_parameters", "This issuer does not encrypt responses.");
  const wanted = id ?? identifier;
  if (typeof wanted !== "string" || (id !== undefined && identifier !== undefined)) {
    const message = "The request needs either credential_configuration_id or credential_identifier.";
    throw new ClaimsmithError("invalid_credential_request", message);
  }
  if (model.contents.credentials.has(wanted)) return wanted;
  const code = id === undefined ? "unknown_credential_identifier" : "unknown_credential_configuration";
  throw new ClaimsmithError(code, "This issuer has no such credential.");
}

/** The offer or the grant that the token has for the type. */
function entitlementTo(
  { type, configuration }: Wanted,
  { offer, grants, receipts }: Rights,
): OfferRow | GrantRow {
  const entitlement = [offer, ...grants].find((row) => row?.type === type);
  if (entitlement !== undefined) return entitlement;
  if (receipts.some((receipt) => receipt.configuration === configuration)) throw invalidToken();
  throw denied("The access token is for another type of credential.");
}

/** The credentials that this token has already had for the same keys, unless their record was stopped since. */
async function sentBefore(db: Database, wanted: Wanted): Promise<string[] | undefined> {
  const receipts = (await wanted.access.receipts.read(db)) ?? [];
  const receipt = receipts.find(({ configuration }) => configuration === wanted.configuration);
  const credentials = wanted.thumbprints.flatMap((thumbprint) => receipt?.credentials[thumbprint] ?? []);
  if (receipt === undefined || credentials.length < wanted.thumbprints.length) return undefined;
  return (await isSuperseded(db, receipt)) ? undefined : credentials;
}

async function checkUnspent(db: Database, { nonces }: Wanted, { receipts }: Rights): Promise<void> {
  const own = receipts.flatMap((receipt) => receipt.nonces);
  for (const nonce of nonces) if (!own.includes(nonce) && (await isNonceSpent(db, nonce))) throw badNonce();
}

/** Derived claims are worked out now, since the day may have changed since an offer was made. */
async function draftNow(
  context: IssuanceContext,
  wanted: Wanted,
  entitlement: OfferRow | GrantRow,
): Promise<Issuable> {
  if (!("sealed_claims" in entitlement)) {
    const record = await context.records.read(wanted.configuration, entitlement.record_key);
    if (record === undefined) throw denied(NOTHING);
    await context.ledger.store.read((db) =>
      checkDailyLimit(db, entitlement, wanted.keys.length, context.seconds()),
    );
    return record;
  }
  const { configuration, candidate, system, includeStopped } = openClaims(context.ledger.secret, entitlement);
  if (configuration !== wanted.configuration)
    throw denied("The access token is for another type of credential.");
  const plan = await context.issuer.plan(configuration);
  const time = plan.roundedTimeAt(context.now());
  const drafted = plan.draft(candidate, time, system);
  if ("problems" in drafted) throw denied("The offered claims no longer pass the issuer's checks.");
  return { plan, time, draft: drafted.draft, includeStopped };
}

/**
 * Runs in the transaction that records the credentials, so a revocation comes either before it and stops it, or
 * after it and covers them. Gives false when they must not be given out.
 */
async function admit(
  context: IssuanceContext,
  tx: Transaction,
  wanted: Wanted,
  signed: readonly Unrecorded[],
): Promise<boolean> {
  const { access, configuration, nonces, thumbprints } = wanted;
  const now = context.seconds();
  const rights = await access.rights(tx);
  if ((await sentBefore(tx, wanted)) !== undefined) return false;
  const entitlement = entitlementTo(wanted, rights);
  await checkUnspent(tx, wanted, rights);
  if ("sealed_claims" in entitlement) {
    await deleteOffer(tx, entitlement.code_digest);
    if (await isSuperseded(tx, entitlement)) return false;
  } else {
    if (await context.records.isStopped(tx, entitlement.type, entitlement.record_key)) return false;
    await checkDailyLimit(tx, entitlement, thumbprints.length, now);
  }

  for (const nonce of nonces)
    await spendNonce(tx, nonce, now + SERVICE_LIMITS.nonceSeconds + CLOCK_SKEW_SECONDS);
  const { type, record_key, expires_at: tokenExpiry } = entitlement;
  const credentials = Object.fromEntries(
    zip(
      thumbprints,
      signed.map(({ issued }) => issued.credential),
    ),
  );
  const receipt: Receipt = {
    type,
    record_key,
    last_change: await lastChangeId(tx),
    configuration,
    credentials,
    nonces,
  };
  const others = rights.receipts.filter((other) => other.configuration !== configuration);
  await access.receipts.save(tx, [...others, receipt], tokenExpiry - now);
  return true;
}

async function issueAnew(context: IssuanceContext, wanted: Wanted): Promise<string[]> {
  const { store } = context.ledger;
  const rights = await store.read(wanted.access.rights);
  const entitlement = entitlementTo(wanted, rights);
  // Checked early too, so that requests bound to fail use up no status entries.
  await store.read((db) => checkUnspent(db, wanted, rights));
  const { plan, time, draft, includeStopped } = await draftNow(context, wanted, entitlement);
  const { holderKey } = draft;
  if (holderKey !== undefined && wanted.keys.some((key) => !isSameKey(key, holderKey)))
    throw new ClaimsmithError(
      "invalid_proof",
      "This credential is for one key, and the proof is for another.",
    );

  const issuance = await context.issuer.as("wallet").issuance(plan, time, { includeStopped });
  const signed = await issuance.sign(wanted.keys.map((key) => ({ ...draft, holderKey: holderKey ?? key })));
  const issued = await issuance.record(signed, async (tx, rows) =>
    (await admit(context, tx, wanted, signed)) ? [] : rows.map(() => "dropped"),
  );
  if (issued.length === 0) throw denied(NOTHING);
  return issued.map(({ credential }) => credential);
}

async function credentialsFor(context: IssuanceContext, wanted: Wanted): Promise<string[]> {
  const sent = (): Promise<string[] | undefined> => context.ledger.store.read((db) => sentBefore(db, wanted));
  try {
    return (await sent()) ?? (await issueAnew(context, wanted));
  } catch (error) {
    // The same request may have been served meanwhile, by this copy of the service or another.
    const credentials = await sent();
    if (credentials === undefined) throw error;
    return credentials;
  }
}

/** A refused request leaves the access token good, so that a wallet can mend its proof and try again. */
export async function issueCredentials(
  context: IssuanceContext,
  header: ReadHeader,
  readRequest: () => Promise<JsonObject>,
): Promise<JsonObject> {
  const { secret } = context.ledger;
  const access = await authorize(context, header);
  const request = await readRequest();
  const configuration = configurationIn(context, request);
  const proven = await readProofs(context, request.proofs, access.isForClient);
  if (!proven.nonces.every((nonce) => isNonceGood(secret, NONCE_PURPOSE, nonce, context.seconds())))
    throw badNonce();
  const thumbprints = await Promise.all(proven.keys.map(thumbprintOf));
  const wanted = {
    ...proven,
    access,
    configuration,
    thumbprints,
    type: context.model.credential(configuration).id,
  };

  const credentials = await credentialsFor(context, wanted);
  return { credentials: credentials.map((credential) => ({ credential })) };
}
