/** Between text and bytes, with Node's buffers. */
import { Buffer, isUtf8 } from "node:buffer";

// Most texts fit, which saves allocating a buffer for each.
const scratch = Buffer.allocUnsafeSlow(16 * 1024);
const scratchMemory = scratch.buffer;
const MOST_BYTES_PER_CHARACTER = 3;

/** The bytes, or nothing unless `text` is the one unpadded base64url spelling of them. */
export function decodeBase64url(text: string): Uint8Array | undefined {
  // Buffer skips what it does not understand, so only writing the bytes back shows that the text was exact.
  const bytes = Buffer.from(text, "base64url");
  return bytes.toString("base64url") === text ? bytes : undefined;
}

export function encodeBase64url(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64url");
}

/** Nothing unless `text` is exact base64url, of UTF-8. A byte-order mark is kept. */
export function decodeText(text: string): string | undefined {
  const buffer = text.length > scratch.length ? Buffer.allocUnsafe(text.length) : scratch;
  const length = buffer.write(text, "base64url");
  if (buffer.toString("base64url", 0, length) !== text) return undefined;
  const decoded = buffer.toString("utf8", 0, length);
  // Broken bytes decode to U+FFFD, so only then must they be looked at.
  return decoded.includes("\ufffd") && !isUtf8(buffer.subarray(0, length)) ? undefined : decoded;
}

/** The text's UTF-8 bytes, in base64url. */
export function encodeText(text: string): string {
  if (text.length * MOST_BYTES_PER_CHARACTER > scratch.length) return Buffer.from(text).toString("base64url");
  return scratch.toString("base64url", 0, scratch.write(text));
}

/** One byte for each character. */
export function latin1Bytes(text: string): Uint8Array {
  return Buffer.from(text, "latin1");
}

/** As `latin1Bytes`, but the next call into this file overwrites them. */
export function briefLatin1Bytes(text: string): Uint8Array {
  if (text.length > scratch.length) return latin1Bytes(text);
  return new Uint8Array(scratchMemory, 0, scratch.write(text, 0, "latin1"));
}
