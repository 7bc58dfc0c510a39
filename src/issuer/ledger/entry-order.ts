import { type Cipher, createCipheriv } from "node:crypto";

/**
 * The order in which a list's entries are given out: a Fisher-Yates shuffle driven by AES-CTR under the list's
 * seed. Processes share only a counter, and an index says nothing of when its credential was issued.
 *
 * This is part of the store's format. With any other order, a stored list would give an entry out twice.
 */
export class EntryOrder {
  readonly #entries: Uint32Array;
  readonly #stream: Cipher;
  #settled = 0;

  constructor(seed: string, size: number) {
    this.#entries = new Uint32Array(size);
    for (let entry = 0; entry < size; entry++) this.#entries[entry] = entry;
    this.#stream = createCipheriv("aes-256-ctr", Buffer.from(seed, "base64url"), Buffer.alloc(16));
  }

  /** The entries at positions from `start`, up to but not including `end`. */
  slice(start: number, end: number): Uint32Array {
    const entries = this.#entries;
    const draws = this.#stream.update(Buffer.alloc(4 * Math.max(0, end - this.#settled)));
    for (let offset = 0; offset < draws.length; offset += 4) {
      const here = this.#settled++;
      const there = here + (draws.readUInt32BE(offset) % (entries.length - here));
      const displaced = entries[here] ?? 0;
      entries[here] = entries[there] ?? 0;
      entries[there] = displaced;
    }
    return entries.subarray(start, end);
  }
}
