/** Makes, renames and destroys key pairs inside a token. */
import { randomBytes } from "node:crypto";
import type { Template } from "pkcs11js";
import { ClaimsmithError, invalidArgument } from "../../errors.ts";
import type { Algorithm } from "../algorithms.ts";
import { findKeyPair } from "./key-pair.ts";
import { cryptoki, inModule } from "./library.ts";
import { CURVE_PARAMETERS, EDWARDS, findKeys, nameTemplate, readAttribute } from "./objects.ts";
import { openSession } from "./token.ts";
import { describeAddress, type KeyAddress, type KeyName } from "./uri.ts";

export const newKeyId = (): string => randomBytes(16).toString("hex");

const setTo = (value: boolean, ...types: number[]): Template => types.map((type) => ({ type, value }));

/** Makes a key that can only sign, and that the module will give out neither in clear nor wrapped. */
export function generateKeyPair(address: KeyAddress, pin: string | undefined, alg: Algorithm): void {
  const shown = describeAddress(address);
  if (!address.name.label && !address.name.id)
    throw invalidArgument(`${shown} needs a name for the new key. Add object=NAME before the ?.`);
  const session = openSession(address, pin, { toWrite: true });
  const { library, handle } = session;
  const ck = cryptoki();
  inModule(`make an ${alg} key`, () => {
    if (findKeys(session, "private", address.name).length > 0)
      throw new ClaimsmithError("invalid_key", `${shown} already exists, and is never replaced.`);
    const name = nameTemplate({ label: address.name.label, id: address.name.id ?? newKeyId() });
    const { publicKey, privateKey } = library.C_GenerateKeyPair(
      handle,
      { mechanism: alg === "EdDSA" ? EDWARDS.keyPairMechanism : ck.CKM_EC_KEY_PAIR_GEN },
      [
        ...name,
        { type: ck.CKA_EC_PARAMS, value: CURVE_PARAMETERS[alg] },
        ...setTo(true, ck.CKA_TOKEN, ck.CKA_VERIFY),
        ...setTo(false, ck.CKA_PRIVATE),
      ],
      [
        ...name,
        ...setTo(true, ck.CKA_TOKEN, ck.CKA_PRIVATE, ck.CKA_SENSITIVE, ck.CKA_SIGN),
        ...setTo(false, ck.CKA_EXTRACTABLE, ck.CKA_DECRYPT, ck.CKA_UNWRAP, ck.CKA_DERIVE),
      ],
    );
    // A module may ignore a part of a template, so it is asked what it made.
    const isSet = (type: number): boolean => readAttribute(session, privateKey, type).some(Boolean);
    if (isSet(ck.CKA_SENSITIVE) && !isSet(ck.CKA_EXTRACTABLE)) return;
    for (const key of [privateKey, publicKey]) library.C_DestroyObject(handle, key);
    throw new ClaimsmithError(
      "signer_failed",
      "The hardware module made a key that can be extracted, so the key was destroyed.",
    );
  });
}

/** Changes the parts of the name that `name` has. */
export function renameKeyPair(address: KeyAddress, pin: string | undefined, name: KeyName): void {
  const session = openSession(address, pin, { toWrite: true });
  const { privateHandle, publicHandle } = findKeyPair(session, address);
  inModule(`rename ${describeAddress(address)}`, () => {
    for (const key of [privateHandle, publicHandle])
      session.library.C_SetAttributeValue(session.handle, key, nameTemplate(name));
  });
}

export function destroyKeyPair(address: KeyAddress, pin: string | undefined): void {
  const session = openSession(address, pin, { toWrite: true });
  const { privateHandle, publicHandle } = findKeyPair(session, address);
  inModule(`destroy ${describeAddress(address)}`, () => {
    for (const key of [privateHandle, publicHandle]) session.library.C_DestroyObject(session.handle, key);
  });
}
