/** Record keys, and their hashes. */
import type { Row } from "../../table/types.ts";
import type { Column } from "../mapping/columns.ts";
import { Misread } from "../values/misread.ts";
import { POINT_ZERO, readText } from "../values/text.ts";

const NO_KEY = new Misread("missing_key", "is empty, and every row needs a key");

export function readKey(column: Column, row: Row): string | Misread {
  const cell = column.cell(row);
  const key = cell === null ? NO_KEY : readText(cell);
  return typeof key === "string" && key.endsWith(".0") && /^\d+\.0$/.test(key) ? POINT_ZERO : key;
}

/** 53 bits from two multiplicative hashes. Record keys with equal hashes are then compared, so a collision only costs time. */
export function hashOf(key: string): number {
  let low = 0x811c9dc5;
  let high = key.length;
  for (let index = 0; index < key.length; index++) {
    const unit = key.charCodeAt(index);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul(high + unit, 0x9e3779b1);
    high ^= high >>> 15;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Remembers keys in eight bytes each. */
export class KeyHashes {
  #hashes = new Float64Array(1024);
  #count = 0;

  add(key: string): void {
    if (this.#count === this.#hashes.length) {
      const larger = new Float64Array(this.#count * 2);
      larger.set(this.#hashes);
      this.#hashes = larger;
    }
    this.#hashes[this.#count++] = hashOf(key);
  }

  sorted(): Float64Array {
    return this.#hashes.subarray(0, this.#count).sort();
  }

  /** A test for the keys added so far. One that was not added passes about once in 2^53 for each that was. */
  lookup(): (key: string) => boolean {
    const sorted = this.sorted();
    return (key) => positionIn(sorted, hashOf(key)) !== undefined;
  }
}

/** How many of the hashes are less than this one. */
export function countBelow(sorted: Float64Array, hash: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? hash) < hash) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function positionIn(sorted: Float64Array, hash: number): number | undefined {
  const position = countBelow(sorted, hash);
  return sorted[position] === hash ? position : undefined;
}
