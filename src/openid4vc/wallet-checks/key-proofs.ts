/** Key proofs and key attestations (OpenID4VCI 1.0, appendices F and D): which keys credentials are to be bound to. */
import { CLOCK_SKEW_SECONDS } from "../../clock.ts";
import { isKeyDid, keyOfDid } from "../../crypto/did-key.ts";
import { isSameKey, type Jwk, readHolderKey } from "../../crypto/keys.ts";
import { ClaimsmithError, messageOf } from "../../errors.ts";
import { isJsonObject, itemsOf, type Json, type JsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import type { IssuanceContext } from "../context.ts";
import type { KeyAttestationRule } from "./rules.ts";
import { checkNotAncient, type JwtKind, refusal, verifyWalletJwt } from "./wallet-jwt.ts";

export interface ProvenKeys {
  readonly keys: readonly Jwk[];
  /** They date the proofs, and are not yet checked. */
  readonly nonces: readonly string[];
}

/** Whether the access token was given to the client with this id. */
type IsClient = (clientId: Json) => boolean;

const KEY_PROOF: JwtKind = {
  name: "A key proof",
  typ: "openid4vci-proof+jwt",
  code: "invalid_proof",
  requiredClaims: ["iat"],
  skewSeconds: SERVICE_LIMITS.phoneClockSeconds,
};

const KEY_ATTESTATION: JwtKind = {
  name: "The key attestation",
  typ: "key-attestation+jwt",
  code: "invalid_proof",
  requiredClaims: ["iat"],
  skewSeconds: CLOCK_SKEW_SECONDS,
};

/** Inside a proof, an attestation must also expire. */
const ENCLOSED_ATTESTATION: JwtKind = { ...KEY_ATTESTATION, requiredClaims: ["iat", "exp"] };

const invalidProof = (message: string): ClaimsmithError => new ClaimsmithError("invalid_proof", message);

function checkBatchSize({ length }: readonly unknown[]): void {
  if (length > LIMITS.batchSize)
    throw invalidProof(`The request has over the limit of ${LIMITS.batchSize} keys.`);
}

function nonceIn(kind: JwtKind, { nonce }: JsonObject): string {
  if (typeof nonce === "string") return nonce;
  throw refusal(kind, 'has no "nonce"');
}

async function readAttestation(
  rule: KeyAttestationRule,
  kind: JwtKind,
  text: Json | undefined,
): Promise<ProvenKeys> {
  const { claims } = await rule.attesters.verify(kind, text);
  for (const [name, accepted] of Object.entries(rule.levels)) {
    if (!itemsOf(claims[name]).some((level) => typeof level === "string" && accepted.includes(level)))
      throw refusal(kind, `needs "${name}" to name ${accepted.join(" or ")}`);
  }
  const listed = claims.attested_keys;
  if (!Array.isArray(listed) || listed.length === 0) throw refusal(kind, 'needs a list of "attested_keys"');
  checkBatchSize(listed);
  const nonces = [nonceIn(kind, claims)];
  try {
    return { keys: listed.map(readHolderKey), nonces };
  } catch (error) {
    throw invalidProof(`An attested key is unusable. ${messageOf(error)}`);
  }
}

/** With an attestation, `kid` may also be a position among the attested keys, as the EU's wallets send it. */
async function keyNamedBy({ jwk, kid, x5c }: JsonObject, attested: readonly Jwk[] = []): Promise<unknown> {
  if (x5c === undefined && kid === undefined && jwk !== undefined) return jwk;
  if (x5c === undefined && jwk === undefined && typeof kid === "string") {
    if (isKeyDid(kid)) return (await keyOfDid(kid)).jwk;
    if (/^\d+$/.test(kid) && Number(kid) < attested.length) return attested[Number(kid)];
  }
  throw invalidProof('it must give its key in one way: as "jwk", or as a did:jwk or a did:key in "kid"');
}

async function readJwtProof(
  { url, seconds, walletRules }: IssuanceContext,
  text: Json,
  isClient: IsClient,
): Promise<ProvenKeys> {
  const rule = walletRules.keyAttestation;
  let attested: ProvenKeys | undefined;
  async function keyFor(header: JsonObject): Promise<unknown> {
    attested = rule && (await readAttestation(rule, ENCLOSED_ATTESTATION, header.key_attestation));
    return keyNamedBy(header, attested?.keys);
  }
  const { claims, key } = await verifyWalletJwt(KEY_PROOF, text, keyFor, seconds());
  if (claims.aud !== url) throw refusal(KEY_PROOF, 'needs the credential issuer as its "aud"');
  if (claims.iss !== undefined && !isClient(claims.iss))
    throw refusal(KEY_PROOF, 'needs the client_id as its "iss", or no "iss"');
  checkNotAncient(KEY_PROOF, claims, seconds());
  const { keys = [key], nonces = [] } = attested ?? {};
  if (!keys.some((other) => isSameKey(other, key)))
    throw refusal(KEY_PROOF, "is not signed by an attested key");
  return { keys, nonces: [nonceIn(KEY_PROOF, claims), ...nonces] };
}

const withoutRepeats = (keys: readonly Jwk[]): Jwk[] =>
  keys.filter((key, index) => keys.findIndex((other) => isSameKey(other, key)) === index);

/** Checks a credential request's `proofs`. Every fault is an `invalid_proof`. */
export async function readProofs(
  context: IssuanceContext,
  proofs: Json | undefined,
  isClient: IsClient,
): Promise<ProvenKeys> {
  const rule = context.walletRules.keyAttestation;
  const [[type, texts] = [], another] = isJsonObject(proofs) ? Object.entries(proofs) : [];
  const count = Array.isArray(texts) && another === undefined ? texts.length : 0;
  checkBatchSize(itemsOf(texts));
  let read: ProvenKeys[];
  if (type === "jwt" && count > 0)
    read = await Promise.all(itemsOf(texts).map((text) => readJwtProof(context, text, isClient)));
  else if (type === "attestation" && count === 1 && rule !== undefined)
    read = [await readAttestation(rule, KEY_ATTESTATION, itemsOf(texts)[0])];
  else {
    const orAttestation = rule === undefined ? "" : ', or a list of one under "attestation"';
    throw invalidProof(`The request needs "proofs" with only a list under "jwt"${orAttestation}.`);
  }
  const all = read.flatMap(({ keys }) => keys);
  // Several proofs may enclose one attestation, which lists the keys of them all.
  const keys = withoutRepeats(all);
  if (rule === undefined && keys.length < all.length) throw invalidProof("Two proofs are for the same key.");
  checkBatchSize(keys);
  return { keys, nonces: [...new Set(read.flatMap(({ nonces }) => nonces))] };
}
