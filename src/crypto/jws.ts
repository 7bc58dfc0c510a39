import { ClaimsmithError } from "../errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../json.ts";
import {
  algorithmNamed,
  RSA_ALGORITHMS,
  type RsaKey,
  type TypedKey,
  VERIFYING_ALGORITHMS,
  type VerifyingAlgorithm,
} from "./algorithms.ts";
import { decodeBase64url, decodeJson, encodeBase64url, encodeJson, latin1Bytes } from "./encoding.ts";
import type { Signer } from "./signer.ts";
import { verifyAs } from "./verifying-key.ts";

/** A JWT taken apart. Nothing in it is verified. */
export interface Jwt {
  readonly header: JsonObject;
  readonly payload: JsonObject;
  readonly signedText: string;
  readonly signature: Uint8Array;
}

/** Signs a compact JWT. The header gets the signer's `alg`. */
export async function signJwt(signer: Signer, header: JsonObject, payload: JsonObject): Promise<string> {
  const signedText = `${encodeJson({ ...header, alg: signer.alg })}.${encodeJson(payload)}`;
  const signature = await signer.sign(latin1Bytes(signedText));
  return `${signedText}.${encodeBase64url(signature)}`;
}

/** One issuer's tokens all have the same header, so it is decoded once. Nothing may change a header. */
let lastHeader: { readonly text: string; readonly value?: Json } = { text: "" };

/** `subject` names the JWT at the start of a message, such as "The status list". */
export function decodeJwt(text: string, subject: string): Jwt {
  const malformed = (cause: string): ClaimsmithError =>
    new ClaimsmithError("malformed_token", `${subject} ${cause}.`);
  const [headerText = "", payloadText = "", signatureText, extra] = text.split(".", 4);
  if (signatureText === undefined || extra !== undefined) throw malformed("is not a JWT of three parts");
  if (headerText !== lastHeader.text) lastHeader = { text: headerText, value: decodeJson(headerText) };
  const header = lastHeader.value;
  if (!isJsonObject(header)) throw malformed("has a header that is not a JSON object in base64url");
  const payload = decodeJson(payloadText);
  if (!isJsonObject(payload)) throw malformed("has a payload that is not a JSON object in base64url");
  const signature = decodeBase64url(signatureText);
  if (signature === undefined) throw malformed("has a signature that is not base64url");
  return { header, payload, signature, signedText: text.slice(0, -signatureText.length - 1) };
}

/** The JWT's algorithm, once its header is known to ask for nothing that we do not do. */
export function acceptedAlgorithm({ header }: Jwt, subject: string): VerifyingAlgorithm {
  const alg = algorithmNamed(header.alg) ?? RSA_ALGORITHMS.find((name) => name === header.alg);
  if (alg === undefined) {
    const message = `${subject} is not signed with one of: ${VERIFYING_ALGORITHMS.join(", ")}.`;
    throw new ClaimsmithError("unsupported_algorithm", message);
  }
  if (header.crit !== undefined) {
    throw new ClaimsmithError("unsupported_header", `${subject} demands a header extension ("crit").`);
  }
  return alg;
}

/** The header's `typ` as RFC 7515 compares it: in lower case, and without `application/`. */
export function mediaTypeOf({ header }: Jwt): string | undefined {
  return typeof header.typ === "string" ? header.typ.toLowerCase().replace(/^application\//, "") : undefined;
}

/** False too when the header's `alg` is not the key's. */
export function isSignedBy(jwt: Jwt, key: TypedKey | RsaKey): Promise<boolean> {
  return verifyAs(jwt.header.alg, key, jwt.signedText, jwt.signature);
}
