/** Other parties' keys: those of the kinds that we sign with, and RSA keys, which we only verify with. */
import { isJsonObject, type JsonObject } from "../json.ts";
import { algorithmNamed, LEAST_RSA_BITS, RSA_ALGORITHMS, type RsaKey, type TypedKey } from "./algorithms.ts";
import { decodeBase64url } from "./encoding.ts";
import { type CurveKey, invalidKey, type Jwk, readPublicKey, readSigningKid } from "./jwk.ts";
import { importKey, verifySignature } from "./signatures.ts";

export type VerifyingKey = (TypedKey | RsaKey) & Pick<CurveKey, "kid" | "jwk">;

/** A token's sender may choose the key, so the work of one check is bounded. */
const MOST_RSA_BITS = 8192;
const MOST_EXPONENT_BITS = 32;
/** FIPS 186-5 asks for an exponent over 2^16. With an exponent of 1, anyone could sign. */
const LEAST_EXPONENT_BITS = 17;

/** Checks a public JWK and makes it ready to verify with. A private one is refused. */
export async function importVerifyingKey(value: unknown): Promise<VerifyingKey> {
  const isPublicRsa = isJsonObject(value) && value.kty === "RSA" && value.d === undefined;
  const checked = isPublicRsa ? readRsaKey(value) : readPublicKey(value);
  return { ...checked, key: await importKey(checked.jwk) };
}

/** `text` is Latin-1. False too when the key is not for the algorithm that `name` names. */
export function verifyAs(
  name: unknown,
  key: TypedKey | RsaKey,
  text: string,
  signature: Uint8Array,
): Promise<boolean> {
  const named = algorithmNamed(name) ?? name;
  const alg = (key.alg === "RSA" ? key.algorithms : [key.alg]).find((allowed) => allowed === named);
  return alg === undefined ? Promise.resolve(false) : verifySignature(alg, key.key, text, signature);
}

function readOddNumber(jwk: JsonObject, name: "n" | "e", leastBits: number, mostBits: number): string {
  const text = jwk[name];
  const bytes = (typeof text === "string" && decodeBase64url(text)) || new Uint8Array();
  const start = bytes.findIndex((byte) => byte !== 0);
  const bits = start < 0 ? 0 : (bytes.length - start) * 8 - (Math.clz32(bytes[start] ?? 0) - 24);
  if (bits >= leastBits && bits <= mostBits && (bytes.at(-1) ?? 0) % 2 === 1) return String(text);
  throw invalidKey(`needs "${name}" as an odd number of ${leastBits} to ${mostBits} bits, in base64url`);
}

function readRsaKey(value: JsonObject): Omit<RsaKey, "key"> & Pick<CurveKey, "kid" | "jwk"> {
  const algorithms = RSA_ALGORITHMS.filter((alg) => value.alg === undefined || value.alg === alg);
  if (algorithms.length === 0) throw invalidKey(`has an "alg" other than ${RSA_ALGORITHMS.join(" and ")}`);
  const kid = readSigningKid(value, "verify");
  const jwk: Jwk = {
    kty: "RSA",
    n: readOddNumber(value, "n", LEAST_RSA_BITS, MOST_RSA_BITS),
    e: readOddNumber(value, "e", LEAST_EXPONENT_BITS, MOST_EXPONENT_BITS),
  };
  return { alg: "RSA", algorithms, kid, jwk };
}
