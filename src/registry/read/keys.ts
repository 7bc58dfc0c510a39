/** Record keys, and the rows that share one. */
import type { Row } from "../../table/types.ts";
import type { Column } from "../mapping/columns.ts";
import { Misread } from "../values/misread.ts";
import { readText } from "../values/text.ts";

const NO_KEY = new Misread("missing_key", "is empty, and every row needs a key");

export function readKey(column: Column, row: Row): string | Misread {
  const cell = column.cell(row);
  return cell === null ? NO_KEY : readText(cell);
}

/** 53 bits from two multiplicative hashes. It only picks the keys to compare, so a collision costs time alone. */
function hashOf(key: string): number {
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

  /** A test for the keys that may have been added twice, or nothing when all were distinct. */
  suspects(): ((key: string) => boolean) | undefined {
    const sorted = this.#hashes.subarray(0, this.#count).sort();
    const repeated = new Set(sorted.filter((hash, index) => index > 0 && hash === sorted[index - 1]));
    return repeated.size === 0 ? undefined : (key) => repeated.has(hashOf(key));
  }
}

/** Compares keys exactly. `keyOf` gives nothing for a row that cannot be among those that repeat. */
export async function findRepeatedKeys(
  batches: AsyncIterable<readonly Row[]>,
  keyOf: (row: Row) => string | undefined,
): Promise<Map<number, number>> {
  const firstRows = new Map<string, number>();
  const repeated = new Map<number, number>();
  for await (const batch of batches) {
    for (const row of batch) {
      const key = keyOf(row);
      if (key === undefined) continue;
      const first = firstRows.get(key);
      // A copy, since a slice would keep its whole chunk of the file in memory.
      if (first === undefined) firstRows.set(structuredClone(key), row.number);
      else repeated.set(row.number, first).set(first, repeated.get(first) ?? row.number);
    }
  }
  return repeated;
}
