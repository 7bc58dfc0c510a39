/** A signer whose key stays in a hardware module. */
import { ClaimsmithError } from "../../errors.ts";
import { isSameKey, type Jwk } from "../jwk.ts";
import { thumbprintOf } from "../keys.ts";
import { verifyBytes } from "../signatures.ts";
import type { Signer } from "../signer.ts";
import { findKeyPair, type KeyPair, signInModule } from "./key-pair.ts";
import { inModule } from "./library.ts";
import { discardSession, openSession } from "./token.ts";
import { describeAddress, type KeyAddress } from "./uri.ts";

/** Every signature is verified, because after a module restarts, an old handle may stand for another key. */
function signChecked({ session, privateHandle, publicKey }: KeyPair, data: Uint8Array): Uint8Array {
  const signature = inModule("sign", () => signInModule(session, privateHandle, publicKey.alg, data));
  if (verifyBytes(publicKey, data, signature)) return signature;
  throw new ClaimsmithError(
    "signer_failed",
    "The hardware module gave a signature that the key's public half does not verify. It was not used.",
  );
}

/** With `expected`, any other key at that address is refused. */
function connect(address: KeyAddress, pin: string | undefined, expected: Jwk | undefined): KeyPair {
  const pair = findKeyPair(openSession(address, pin), address);
  if (expected === undefined || isSameKey(expected, pair.publicKey.jwk)) return pair;
  throw new ClaimsmithError(
    "signer_failed",
    `${describeAddress(address)} names another key than it did when this process started. Start it again.`,
  );
}

export async function openModuleSigner(address: KeyAddress, pin?: string, expected?: Jwk): Promise<Signer> {
  let pair = connect(address, pin, expected);
  const { alg, jwk } = pair.publicKey;
  const kid = await thumbprintOf(jwk);
  return {
    alg,
    kid,
    publicKey: { ...jwk, alg, kid },
    moduleKey: { address, publicKey: jwk },
    sign(data) {
      try {
        return signChecked(pair, data);
      } catch {
        // Modules drop sessions that are idle, and all of them when they restart. A new one gets one try.
        discardSession(pair.session);
        pair = connect(address, pin, jwk);
        return signChecked(pair, data);
      }
    },
  };
}
