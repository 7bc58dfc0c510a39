/**
 * An ECDSA signature is two numbers: side by side in a JWS (RFC 7518, 3.4), and in DER for OpenSSL (RFC 3279, 2.2.3).
 * Node can convert between the two, but on Node 24 that takes longer than signing. Up to P-384, a length is one byte.
 */
import { Buffer } from "node:buffer";

const SEQUENCE = 0x30;
const INTEGER = 0x02;

/** `der` is what OpenSSL gave, so it is not checked. Each number takes `bytes` in the result. */
export function rawFromDer(der: Uint8Array, bytes: number): Buffer {
  const raw = Buffer.allocUnsafe(2 * bytes);
  let end = 2;
  for (let half = 1; half <= 2; half++) {
    const length = der[end + 1] ?? 0;
    end += 2 + length;
    for (let back = 1; back <= bytes; back++)
      raw[half * bytes - back] = back <= length ? (der[end - back] ?? 0) : 0;
  }
  return raw;
}

export function derFromRaw(raw: Uint8Array): Buffer {
  const bytes = raw.length / 2;
  const der = Buffer.allocUnsafe(raw.length + 8);
  let length = 2;
  for (const end of [bytes, 2 * bytes]) {
    let start = end - bytes;
    while (start < end - 1 && raw[start] === 0) start++;
    // A set top bit would make the number negative.
    const padding = (raw[start] ?? 0) >> 7;
    der[length++] = INTEGER;
    der[length++] = end - start + padding;
    if (padding === 1) der[length++] = 0;
    while (start < end) der[length++] = raw[start++] ?? 0;
  }
  der[0] = SEQUENCE;
  der[1] = length - 2;
  return der.subarray(0, length);
}
