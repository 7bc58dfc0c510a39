/** Keys as PKCS#11 sees them: objects with attributes. */
import type { Handle, Template } from "pkcs11js";
import type { Algorithm } from "../algorithms.ts";
import { cryptoki } from "./library.ts";
import type { Session } from "./token.ts";
import type { KeyName } from "./uri.ts";

/** Edwards curves came with PKCS#11 3.0, whose constants `pkcs11js` lacks. */
export const EDWARDS = { keyPairMechanism: 0x1055, signingMechanism: 0x1057 } as const;

/** Each curve's CKA_EC_PARAMS: its object identifier, in DER. */
export const CURVE_PARAMETERS: Readonly<Record<Algorithm, Buffer>> = {
  ES256: Buffer.from("06082a8648ce3d030107", "hex"),
  ES384: Buffer.from("06052b81040022", "hex"),
  EdDSA: Buffer.from("06032b6570", "hex"),
};

export function nameTemplate({ label, id }: KeyName): Template {
  const { CKA_LABEL, CKA_ID } = cryptoki();
  return [
    ...(label === undefined ? [] : [{ type: CKA_LABEL, value: Buffer.from(label) }]),
    ...(id === undefined ? [] : [{ type: CKA_ID, value: Buffer.from(id, "hex") }]),
  ];
}

export function findKeys({ library, handle }: Session, half: "private" | "public", name: KeyName): Handle[] {
  const { CKA_CLASS, CKO_PRIVATE_KEY, CKO_PUBLIC_KEY } = cryptoki();
  const value = half === "private" ? CKO_PRIVATE_KEY : CKO_PUBLIC_KEY;
  library.C_FindObjectsInit(handle, [{ type: CKA_CLASS, value }, ...nameTemplate(name)]);
  try {
    const found: Handle[] = [];
    for (let key = library.C_FindObjects(handle); key !== null; key = library.C_FindObjects(handle))
      found.push(key);
    return found;
  } finally {
    library.C_FindObjectsFinal(handle);
  }
}

export function readAttribute({ library, handle }: Session, key: Handle, type: number): Buffer {
  return library.C_GetAttributeValue(handle, key, [{ type }])[0]?.value ?? Buffer.alloc(0);
}

export function nameOf(session: Session, key: Handle): Required<KeyName> {
  const { CKA_LABEL, CKA_ID } = cryptoki();
  return {
    label: readAttribute(session, key, CKA_LABEL).toString(),
    id: readAttribute(session, key, CKA_ID).toString("hex"),
  };
}
