import { setImmediate } from "node:timers/promises";
import { ALGORITHMS, type Algorithm, algorithmNamed, SUITES } from "./algorithms.ts";
import { invalidKey, type Jwk } from "./jwk.ts";
import { importPrivateKey, importPublicKey, thumbprintOf } from "./keys.ts";
import type { KeyAddress } from "./pkcs11/uri.ts";
import { signBytes, signText, verifyBytes } from "./signatures.ts";

/**
 * Signs with a key that may be held elsewhere, such as in a key service.
 *
 * @example
 * const signer: Signer = { alg: "ES256", kid: "registry-2026", publicKey, sign: (data) => keyService.sign(data) };
 */
export interface Signer {
  readonly alg: Algorithm;
  readonly kid: string;
  readonly publicKey?: Jwk;
  /** Gives the raw JWS signature of `data`: for ECDSA, r and s side by side (RFC 7518, 3.4), not DER. */
  sign(data: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Optional, for a service where each call is costly: one signature for each item, in their order. */
  signBatch?(items: readonly Uint8Array[]): Promise<readonly Uint8Array[]>;
  /**
   * The quick path of a local key: signs Latin-1 text, and gives base64url.
   * @internal
   */
  signText?(text: string): string;
  /**
   * Set by our own signer for a key in a hardware module.
   * @internal
   */
  readonly moduleKey?: ModuleKey;
}

/** A key in a hardware module, as another thread finds and recognizes it. It holds nothing secret. */
export interface ModuleKey {
  readonly address: KeyAddress;
  readonly publicKey: Jwk;
}

const LONGEST_STRETCH_MILLISECONDS = 20;

/** A module holds up its thread while it signs. With no pauses, a worker would miss its heartbeats and be taken for dead. */
async function signInTurn(signer: Signer, items: readonly Uint8Array[]): Promise<Uint8Array[]> {
  const signatures: Uint8Array[] = [];
  let pausedAt = performance.now();
  for (const item of items) {
    if (performance.now() - pausedAt > LONGEST_STRETCH_MILLISECONDS) {
      await setImmediate();
      pausedAt = performance.now();
    }
    signatures.push(await signer.sign(item));
  }
  return signatures;
}

/** One signature for each input, in base64url. Text must be Latin-1. */
export async function signAll(signer: Signer, inputs: readonly (string | Uint8Array)[]): Promise<string[]> {
  const { signText } = signer;
  if (signText && inputs.every((input) => typeof input === "string"))
    return inputs.map((text) => signText(text));
  const items = inputs.map((input) => (typeof input === "string" ? Buffer.from(input, "latin1") : input));
  const signatures = (await signer.signBatch?.(items)) ?? (await signInTurn(signer, items));
  return signatures.map((signature) => Buffer.from(signature).toString("base64url"));
}

const checkedSigners = new WeakSet<object>();

export function isSigner(key: Jwk | Signer): key is Signer {
  return typeof key === "object" && key !== null && "sign" in key && typeof key.sign === "function";
}

/** Checks a private JWK or a signer. The signer made from a JWK is synchronous. */
export async function toSigner(key: Jwk | Signer): Promise<Signer> {
  if (isSigner(key) && checkedSigners.has(key)) return key;
  const signer = isSigner(key) ? guardSigner(key) : await signerFor(key);
  checkedSigners.add(signer);
  return signer;
}

async function signerFor(key: Jwk): Promise<Signer> {
  const { secret, publicKey } = importPrivateKey(key);
  const { alg, jwk } = publicKey;
  const kid = publicKey.kid ?? (await thumbprintOf(jwk));
  return {
    alg,
    kid,
    publicKey: { ...jwk, alg, kid },
    sign: (data) => signBytes(secret, data),
    signText: (text) => signText(secret, text),
  };
}

/** Catches a key service that gives DER, or signs with another key, before its work is handed out. */
function guardSigner(signer: Signer): Signer {
  const { kid } = signer;
  const alg = algorithmNamed(signer.alg);
  if (alg === undefined) throw invalidKey(`signer needs an "alg" among: ${ALGORITHMS.join(", ")}`);
  if (typeof kid !== "string" || kid === "") throw invalidKey('signer needs a "kid"');
  let unproven = signer.publicKey === undefined ? undefined : importPublicKey(signer.publicKey);
  if (unproven !== undefined && unproven.alg !== alg) throw invalidKey(`signer's key is not for ${alg}`);
  const length = 2 * SUITES[alg].bytes;
  function checked(data: Uint8Array, signature: unknown): Uint8Array {
    if (!(signature instanceof Uint8Array) || signature.length !== length) {
      throw invalidKey(`signer must give the raw ${length}-byte signature, not DER or text`);
    }
    if (unproven !== undefined && !verifyBytes(unproven, data, signature)) {
      throw invalidKey("signer gave a signature that its public key does not verify");
    }
    unproven = undefined;
    return signature;
  }
  return {
    alg,
    kid,
    publicKey: unproven && { ...unproven.jwk, alg, kid },
    sign: async (data) => checked(data, await signer.sign(data)),
    signBatch:
      signer.signBatch &&
      (async (items) => {
        const signatures = await signer.signBatch?.(items);
        return items.map((item, index) => checked(item, signatures?.[index]));
      }),
  };
}
