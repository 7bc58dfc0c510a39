/** The rows that share a record key. Hashes that repeat point to suspects, whose keys are then compared. */
import type { Row } from "../../table/types.ts";
import { countBelow, hashOf, positionIn } from "./keys.ts";

const HASH_LIMIT = 2 ** 53;
const HASHES_SORTED_AT_ONCE = 2 ** 18;

/** Keys, each with the number of its row. Plain data. */
export interface KeyedRows {
  readonly keys: string[];
  readonly numbers: number[];
}

function joined(lists: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const list of lists) {
    all.set(list, filled);
    filled += list.length;
  }
  return all;
}

function repeatedIn(sorted: Float64Array): Float64Array {
  return sorted.filter(
    (hash, index) => hash === sorted[index + 1] && (index === 0 || hash !== sorted[index - 1]),
  );
}

/** The hashes that occur more than once in all of the sorted lists, in order. It takes a band at a time, to copy few. */
export function repeatedHashes(lists: readonly Float64Array[]): Float64Array {
  const total = lists.reduce((sum, { length }) => sum + length, 0);
  const width = Math.ceil(HASH_LIMIT / Math.ceil(total / HASHES_SORTED_AT_ONCE));
  const repeated: Float64Array[] = [];
  for (let low = 0; low < HASH_LIMIT; low += width) {
    const band = joined(
      lists.map((list) => list.subarray(countBelow(list, low), countBelow(list, low + width))),
    );
    repeated.push(repeatedIn(lists.length > 1 ? band.sort() : band));
  }
  return joined(repeated);
}

/** The hashes that both sorted lists have. */
export function commonHashes(one: Float64Array, other: Float64Array): Float64Array {
  const [shorter, longer] = one.length < other.length ? [one, other] : [other, one];
  return shorter.filter((hash) => positionIn(longer, hash) !== undefined);
}

/** The keys that have one of the `suspects` as their hash. `keyOf` gives nothing for a row whose key does not count. */
export async function* suspectKeys(
  batches: AsyncIterable<readonly Row[]>,
  suspects: Float64Array,
  keyOf: (row: Row) => string | undefined,
): AsyncGenerator<KeyedRows> {
  for await (const batch of batches) {
    const found: KeyedRows = { keys: [], numbers: [] };
    for (const row of batch) {
      const key = keyOf(row);
      if (key === undefined || positionIn(suspects, hashOf(key)) === undefined) continue;
      found.keys.push(key);
      found.numbers.push(row.number);
    }
    yield found;
  }
}

/** The first row of each key that has one of the `suspects` as its hash. The keys are kept off the JavaScript heap. */
export class FirstRows {
  readonly #suspects: Float64Array;
  /** For each suspect: its first row, and where that row's key starts and ends in `#keys`. */
  readonly #entries: Float64Array;
  /** Keys that have the hash of an earlier, different key. */
  readonly #colliding = new Map<string, number>();
  #keys = Buffer.alloc(1024);
  #used = 0;

  constructor(suspects: Float64Array) {
    this.#suspects = suspects;
    this.#entries = new Float64Array(suspects.length * 3);
  }

  /** The number of the first row that had this key, which is `row` itself if none had. */
  claim(key: string, row: number, hash: number = hashOf(key)): number {
    const position = positionIn(this.#suspects, hash);
    if (position === undefined) return row;
    const [first = 0, start, end] = this.#entries.subarray(position * 3, position * 3 + 3);
    if (first === 0) {
      this.#entries.set([row, this.#used, this.#store(key)], position * 3);
      return row;
    }
    if (this.#keys.toString("utf8", start, end) === key) return first;
    if (!this.#colliding.has(key)) this.#colliding.set(key, row);
    return this.#colliding.get(key) ?? row;
  }

  #store(key: string): number {
    const needed = this.#used + Buffer.byteLength(key);
    if (needed > this.#keys.length) this.#keys = Buffer.concat([this.#keys], needed * 2);
    this.#used += this.#keys.write(key, this.#used);
    return this.#used;
  }
}

/** See `TableProfile.repeatedKeys`. `found` is in row order, and is not read if there are no suspects. */
export async function findRepeatedKeys(
  found: AsyncIterable<KeyedRows>,
  suspects: Float64Array,
  lastRow: number,
): Promise<Uint32Array> {
  if (suspects.length === 0) return new Uint32Array();
  const firstRows = new FirstRows(suspects);
  const others = new Uint32Array(lastRow + 1);
  for await (const { keys, numbers } of found) {
    for (const [index, number] of numbers.entries()) {
      const first = firstRows.claim(keys[index] ?? "", number);
      if (first === number) continue;
      others[number] = first;
      others[first] ||= number;
    }
  }
  return others;
}
