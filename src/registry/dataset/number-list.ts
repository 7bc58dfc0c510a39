/** Whole numbers from 0 to 2³² − 1, four bytes each and off the JavaScript heap. A place never set holds 0. */
export class NumberList {
  #items = new Uint32Array(256);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  at(index: number): number {
    return this.#items[index] ?? 0;
  }

  set(index: number, value: number): void {
    if (index >= this.#items.length) {
      const larger = new Uint32Array(index * 2);
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[index] = value;
    this.#length = Math.max(this.#length, index + 1);
  }

  push(value: number): void {
    this.set(this.#length, value);
  }

  toArray(): Uint32Array {
    return this.#items.slice(0, this.#length);
  }
}
