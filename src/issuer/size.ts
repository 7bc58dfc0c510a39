import type { Problem } from "../errors.ts";
import { getOwn, isJsonObject, itemsOf, type JsonObject } from "../json.ts";
import { LIMITS } from "../limits.ts";
import type { Claim } from "../vocab/types.ts";

/** What a salt and a digest add to a disclosure, rounded up. */
const DISCLOSURE_BYTES = 128;

function countDisclosures(claims: readonly Claim[], record: JsonObject): number {
  let count = 0;
  for (const { name, disclosure, members } of claims) {
    const value = getOwn(record, name);
    if (disclosure === "selective") count += Array.isArray(value) ? value.length + 1 : 1;
    if (members === undefined) continue;
    for (const item of itemsOf(value)) if (isJsonObject(item)) count += countDisclosures(members, item);
  }
  return count;
}

/** Refuses what a verifier would refuse for its size. Half the limit is left for encoding and the envelope. */
export function sizeProblems(claims: readonly Claim[], record: JsonObject): Problem[] {
  const disclosures = countDisclosures(claims, record);
  if (disclosures > LIMITS.disclosures) {
    return [{ code: "limit_exceeded", message: `needs over the limit of ${LIMITS.disclosures} disclosures` }];
  }
  const bytes = Buffer.byteLength(JSON.stringify(record)) + disclosures * DISCLOSURE_BYTES;
  if (bytes <= LIMITS.tokenBytes / 2) return [];
  return [
    { code: "limit_exceeded", message: `has over the limit of ${LIMITS.tokenBytes / 2} bytes of claims` },
  ];
}
