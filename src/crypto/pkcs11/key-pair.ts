/** Finds a private key and its public half in a token, and signs with it. */
import { hash } from "node:crypto";
import type { Handle } from "pkcs11js";
import { ClaimsmithError } from "../../errors.ts";
import { ALGORITHMS, type Algorithm, SUITES } from "../algorithms.ts";
import { invalidKey } from "../jwk.ts";
import { importPublicKey, type PublicKey } from "../keys.ts";
import { verifyBytes } from "../signatures.ts";
import { cryptoki, inModule, returnValueOf } from "./library.ts";
import { CURVE_PARAMETERS, EDWARDS, findKeys, nameOf, readAttribute } from "./objects.ts";
import type { Session } from "./token.ts";
import { describeAddress, type KeyAddress } from "./uri.ts";

export interface KeyPair {
  readonly session: Session;
  readonly privateHandle: Handle;
  readonly publicHandle: Handle;
  readonly publicKey: PublicKey;
}

const PROBE = Buffer.from("claimsmith key check");

/** Hashes here, because many modules have only the ECDSA mechanism that takes a digest. */
export function signInModule(
  { library, handle }: Session,
  key: Handle,
  alg: Algorithm,
  data: Uint8Array,
): Buffer {
  const suite = SUITES[alg];
  const mechanism = suite.hash === null ? EDWARDS.signingMechanism : cryptoki().CKM_ECDSA;
  const input = suite.hash === null ? Buffer.from(data) : hash(suite.hash, data, "buffer");
  library.C_SignInit(handle, { mechanism }, key);
  return library.C_Sign(handle, input, Buffer.alloc(2 * suite.bytes));
}

function algorithmOf(session: Session, key: Handle): Algorithm | undefined {
  try {
    const curve = readAttribute(session, key, cryptoki().CKA_EC_PARAMS);
    // The standard also lets a module give this curve by its name.
    if (curve.toString("latin1", 2) === "edwards25519") return "EdDSA";
    return ALGORITHMS.find((alg) => CURVE_PARAMETERS[alg].equals(curve));
  } catch (error) {
    // An RSA key has no curve.
    if (returnValueOf(error) === "CKR_ATTRIBUTE_TYPE_INVALID") return undefined;
    throw error;
  }
}

/** Most modules wrap the point in DER and some do not. Either way, the coordinates come last. */
function readPublicKey(session: Session, key: Handle, alg: Algorithm): PublicKey {
  const { kty, crv, bytes } = SUITES[alg];
  const point = readAttribute(session, key, cryptoki().CKA_EC_POINT);
  const last = point.subarray(-bytes).toString("base64url");
  if (kty === "OKP") return importPublicKey({ kty, crv, x: last });
  return importPublicKey({ kty, crv, x: point.subarray(-2 * bytes, -bytes).toString("base64url"), y: last });
}

function findPrivateKey(session: Session, address: KeyAddress): Handle {
  const [key, ...others] = findKeys(session, "private", address.name);
  if (key !== undefined && others.length === 0) return key;
  const shown = describeAddress(address);
  throw new ClaimsmithError(
    "invalid_key",
    key === undefined
      ? `No private key matches ${shown}. Check the URI, or make the key with "claimsmith keys create".`
      : `${others.length + 1} private keys match ${shown}. Add "object" or "id" to the URI.`,
  );
}

/** A token ties the two halves together only by their names, so a signature must prove that they are a pair. */
export function findKeyPair(session: Session, address: KeyAddress): KeyPair {
  const shown = describeAddress(address);
  return inModule(`use ${shown}`, () => {
    const privateHandle = findPrivateKey(session, address);
    const alg = algorithmOf(session, privateHandle);
    if (alg === undefined) throw invalidKey(`${shown} is not a P-256, P-384 or Ed25519 key`);
    const { label, id } = nameOf(session, privateHandle);
    const candidates = findKeys(session, "public", id === "" ? { label } : { id });
    if (candidates.length === 0)
      throw invalidKey(`${shown} has no public key beside it. The token needs one with the same id`);
    const signature = signInModule(session, privateHandle, alg, PROBE);
    for (const publicHandle of candidates.filter((key) => algorithmOf(session, key) === alg)) {
      const publicKey = readPublicKey(session, publicHandle, alg);
      if (verifyBytes(publicKey, PROBE, signature))
        return { session, privateHandle, publicHandle, publicKey };
    }
    throw invalidKey(`${shown} has a private and a public half that do not belong together`);
  });
}
