import { randomInt } from "node:crypto";
import { NumberList } from "./number-list.ts";

/**
 * Numbers distinct texts from 0, exactly. A `Map` would do, but it holds at most 2²⁴ keys, and a key cut from a
 * file keeps its whole chunk of that file alive.
 */
export class ValueIndex {
  /** Random, so that no one set of values is slow on every run. */
  readonly #seed = randomInt(2 ** 32);
  readonly #hashes = new NumberList();
  /** Where each text starts in `#units`, and so where the one before it ends. */
  readonly #starts = new NumberList();
  #units = new Uint16Array(1024);
  /** A text's number plus one, or 0 for a free slot. At most half are taken. */
  #slots = new Uint32Array(256);

  /** The text's number, if it was added. */
  find(text: string): number | undefined {
    const entry = this.#slots[this.#slotOf(text, this.#hashOf(text))] ?? 0;
    return entry === 0 ? undefined : entry - 1;
  }

  /** The text's number, which is the next one if it is new. */
  add(text: string): number {
    const hash = this.#hashOf(text);
    const slot = this.#slotOf(text, hash);
    const entry = this.#slots[slot] ?? 0;
    if (entry > 0) return entry - 1;
    const id = this.#hashes.length;
    this.#hashes.push(hash);
    this.#store(id, text);
    this.#slots[slot] = id + 1;
    if (id * 2 >= this.#slots.length) this.#widen();
    return id;
  }

  #hashOf(text: string): number {
    let hash = this.#seed;
    for (let index = 0; index < text.length; index++) {
      hash = Math.imul(hash ^ text.charCodeAt(index), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash >>> 0;
  }

  /** The slot that holds the text, or the free one where it belongs. */
  #slotOf(text: string, hash: number): number {
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = this.#slots[slot] ?? 0;
      if (entry === 0 || (this.#hashes.at(entry - 1) === hash && this.#holds(entry - 1, text))) return slot;
    }
  }

  #holds(id: number, text: string): boolean {
    const start = this.#starts.at(id);
    if (this.#starts.at(id + 1) - start !== text.length) return false;
    for (let index = 0; index < text.length; index++)
      if (this.#units[start + index] !== text.charCodeAt(index)) return false;
    return true;
  }

  #store(id: number, text: string): void {
    const start = this.#starts.at(id);
    const end = start + text.length;
    if (end > this.#units.length) {
      const larger = new Uint16Array(end * 2);
      larger.set(this.#units);
      this.#units = larger;
    }
    for (let index = 0; index < text.length; index++) this.#units[start + index] = text.charCodeAt(index);
    this.#starts.set(id + 1, end);
  }

  #widen(): void {
    const slots = new Uint32Array(this.#slots.length * 2);
    const mask = slots.length - 1;
    for (let id = 0; id < this.#hashes.length; id++) {
      let slot = this.#hashes.at(id) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
    this.#slots = slots;
  }
}
