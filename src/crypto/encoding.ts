import type { Json } from "../json.ts";
import { decodeText, encodeText } from "./bytes.ts";
import { decodeUtf8 } from "./utf8.ts";

export { decodeBase64url, decodeText, encodeBase64url, encodeText, latin1Bytes } from "./bytes.ts";

export function parseJson(text: string | undefined): Json | undefined {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The value, or nothing unless the bytes are JSON in UTF-8. */
export function parseJsonBytes(bytes: Uint8Array): Json | undefined {
  return parseJson(decodeUtf8(bytes));
}

export function decodeJson(text: string): Json | undefined {
  return parseJson(decodeText(text));
}

export function encodeJson(value: Json): string {
  return encodeText(JSON.stringify(value));
}
