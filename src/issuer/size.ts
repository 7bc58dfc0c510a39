import type { Problem } from "../errors.ts";
import { getOwn, isJsonObject, itemsOf, type Json, type JsonObject } from "../json.ts";
import { LIMITS } from "../limits.ts";
import type { SignedMember } from "../vocab/layout.ts";

/** What a salt and a digest add to a disclosure, rounded up. */
const DISCLOSURE_BYTES = 128;
const LONGEST_NUMBER = "-0.0000012345678901234567".length;

function countDisclosures(claims: readonly SignedMember[], record: JsonObject): number {
  let count = 0;
  for (const { name, disclosure, items, members } of claims) {
    if (disclosure === "selective") count += 1;
    if (items !== "each" && members === undefined) continue;
    const value = getOwn(record, name);
    if (disclosure === "selective" && items === "each" && Array.isArray(value)) count += value.length;
    if (members === undefined) continue;
    for (const item of itemsOf(value)) if (isJsonObject(item)) count += countDisclosures(members, item);
  }
  return count;
}

/** No less than its JSON takes, and far quicker to find. A character takes six bytes at most, as `\u0000`. */
function mostBytes(value: Json): number {
  if (typeof value === "string") return 6 * value.length + 2;
  if (typeof value !== "object" || value === null) return LONGEST_NUMBER;
  let bytes = 2;
  if (Array.isArray(value)) for (const item of value) bytes += mostBytes(item) + 1;
  else for (const name in value) bytes += mostBytes(name) + mostBytes(value[name] ?? null) + 2;
  return bytes;
}

/** Refuses what a verifier would refuse for its size. Half the limit is left for encoding and the envelope. */
export function sizeProblems(claims: readonly SignedMember[], record: JsonObject): Problem[] {
  const disclosures = countDisclosures(claims, record);
  if (disclosures > LIMITS.disclosures) {
    return [{ code: "limit_exceeded", message: `needs over the limit of ${LIMITS.disclosures} disclosures` }];
  }
  const room = LIMITS.tokenBytes / 2 - disclosures * DISCLOSURE_BYTES;
  if (mostBytes(record) <= room || Buffer.byteLength(JSON.stringify(record)) <= room) return [];
  return [
    { code: "limit_exceeded", message: `has over the limit of ${LIMITS.tokenBytes / 2} bytes of claims` },
  ];
}
