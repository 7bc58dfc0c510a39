/** Which keys of the joined tables some parent row has. Parts of a source each make their own, to be merged. */
import { ClaimsmithError } from "../../errors.ts";

/** Plain data: for each of the plan's joins, one bit a key, at its `RowsByKey.placeOf`. A lookup has no bits. */
export type MatchedKeys = readonly Uint8Array[];

export function markMatched(bits: Uint8Array, place: number): void {
  bits[place >>> 3] = (bits[place >>> 3] ?? 0) | (1 << (place & 7));
}

export function isMatched(bits: Uint8Array, place: number): boolean {
  return ((bits[place >>> 3] ?? 0) & (1 << (place & 7))) !== 0;
}

/** Adds `part` to `total`. Both must come from the same joined tables, as `JoinedTables.digests` shows. */
export function mergeMatchedKeys(total: MatchedKeys, part: MatchedKeys): void {
  if (total.length !== part.length || total.some(({ length }, join) => length !== part[join]?.length)) {
    throw new ClaimsmithError(
      "invalid_source",
      "A joined table changed while the source was being read; run again once it is saved.",
    );
  }
  for (const [join, bits] of total.entries())
    part[join]?.forEach((byte, index) => {
      bits[index] = (bits[index] ?? 0) | byte;
    });
}
