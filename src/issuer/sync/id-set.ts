const PAGE_BITS = 2 ** 16;

export type IdPages = Pick<IdSet, "pages">;

function* idsIn(pages: IdSet["pages"]): Generator<number> {
  for (const [number, page] of pages) {
    for (let position = 0; position < page.length; position++) {
      const first = number * PAGE_BITS + position * 8;
      for (let byte = page[position] ?? 0, id = first; byte !== 0; byte >>= 1, id++) if (byte & 1) yield id;
    }
  }
}

/** A set of whole numbers at one bit each, so that tens of millions fit in a few megabytes. */
export class IdSet {
  /** Public, since it is all that is left of a set that a worker has sent. */
  readonly pages = new Map<number, Uint8Array>();
  #size = 0;

  static of({ pages }: IdPages): IdSet {
    return new IdSet().addAll({ pages });
  }

  get size(): number {
    return this.#size;
  }

  has(id: number): boolean {
    const byte = this.pages.get(Math.floor(id / PAGE_BITS))?.[(id % PAGE_BITS) >> 3] ?? 0;
    return (byte & (1 << (id % 8))) !== 0;
  }

  add(id: number): void {
    if (!this.has(id)) this.#flip(id, 1);
  }

  delete(id: number): void {
    if (this.has(id)) this.#flip(id, -1);
  }

  addAll({ pages }: IdPages): this {
    for (const id of idsIn(pages)) this.add(id);
    return this;
  }

  intersection(other: IdSet): IdSet {
    const both = new IdSet();
    if (other.size > 0) for (const id of idsIn(this.pages)) if (other.has(id)) both.add(id);
    return both;
  }

  /** The members, at most `limit` at a time. */
  *chunks(limit: number): Generator<number[]> {
    let chunk: number[] = [];
    for (const id of idsIn(this.pages)) {
      if (chunk.push(id) < limit) continue;
      yield chunk;
      chunk = [];
    }
    if (chunk.length > 0) yield chunk;
  }

  #flip(id: number, change: number): void {
    const number = Math.floor(id / PAGE_BITS);
    const page = this.pages.get(number) ?? new Uint8Array(PAGE_BITS / 8);
    this.pages.set(number, page);
    const position = (id % PAGE_BITS) >> 3;
    page[position] = (page[position] ?? 0) ^ (1 << (id % 8));
    this.#size += change;
  }
}
