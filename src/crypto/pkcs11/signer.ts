/** A signer whose key stays in a hardware module. */
import { ClaimsmithError } from "../../errors.ts";
import { isSameKey } from "../jwk.ts";
import { thumbprintOf } from "../keys.ts";
import { verifyBytes } from "../signatures.ts";
import type { ModuleKey, Signer } from "../signer.ts";
import { findKeyPair, type KeyPair, signInModule } from "./key-pair.ts";
import { inModule } from "./library.ts";
import { discardSession, inBriefSession, openSession, type Session } from "./token.ts";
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

/** After a rotation, the address names a key that the rest of this process does not know. */
function findAgain(session: Session, { address, publicKey }: ModuleKey): KeyPair {
  const pair = findKeyPair(session, address);
  if (isSameKey(publicKey, pair.publicKey.jwk)) return pair;
  throw new ClaimsmithError(
    "signer_failed",
    `${describeAddress(address)} names another key than it did when this process started. Start it again.`,
  );
}

async function describeKey(address: KeyAddress, { publicKey }: KeyPair): Promise<Omit<Signer, "sign">> {
  const { alg, jwk } = publicKey;
  const kid = await thumbprintOf(jwk);
  return { alg, kid, publicKey: { ...jwk, alg, kid }, moduleKey: { address, publicKey: jwk } };
}

export async function openModuleSigner(address: KeyAddress, pin: string | undefined): Promise<Signer> {
  let pair = findKeyPair(openSession(address, pin), address);
  return {
    ...(await describeKey(address, pair)),
    sign(data) {
      try {
        return signChecked(pair, data);
      } catch {
        // Modules drop sessions that are idle, and all of them when they restart. A new one gets one try.
        discardSession(pair.session);
        pair = { ...pair, session: openSession(address, pin) };
        pair = findAgain(pair.session, { address, publicKey: pair.publicKey.jwk });
        return signChecked(pair, data);
      }
    },
  };
}

/** For another thread. It shares its process's login and gets no PIN, so it can't use up the token's tries. */
export async function reopenModuleSigner(key: ModuleKey): Promise<Signer> {
  const { address } = key;
  const pair = inBriefSession(address, (session) => findAgain(session, key));
  return {
    ...(await describeKey(address, pair)),
    sign: (data) => inBriefSession(address, (session) => signChecked({ ...pair, session }, data)),
    signBatch: async (items) =>
      inBriefSession(address, (session) => items.map((data) => signChecked({ ...pair, session }, data))),
  };
}
