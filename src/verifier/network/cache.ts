import { LIMITS } from "../../limits.ts";

export interface Loaded<T> {
  readonly value: T;
  /** How long it may be used. */
  readonly seconds: number;
  /** Roughly the memory that it holds. */
  readonly bytes: number;
}

interface Entry<T> {
  readonly outcome: { readonly value: T } | { readonly error: unknown };
  readonly from: number;
  readonly until: number;
  readonly bytes: number;
}

/** A failure is remembered this long, so that a host that is down is not asked again for every token. */
export const RETRY_SECONDS = 5;
const ENTRY_BYTES = 4096;

/** Keeps values until they expire, and shares one load among all who wait for it. The oldest go first. */
export class Cache<T> {
  readonly #clock: () => number;
  readonly #entries = new Map<string, Entry<T>>();
  readonly #loading = new Map<string, Promise<T>>();
  #bytes = 0;

  /** `clock` gives seconds. */
  constructor(clock: () => number) {
    this.#clock = clock;
  }

  has(key: string): boolean {
    return this.#fresh(key) !== undefined;
  }

  isLoading(key: string): boolean {
    return this.#loading.has(key);
  }

  get(key: string, load: () => Promise<Loaded<T>>): T | Promise<T> {
    const outcome = this.#fresh(key)?.outcome;
    if (outcome === undefined) return this.reload(key, load);
    return "value" in outcome ? outcome.value : Promise.reject(outcome.error);
  }

  /** Loads even when a value is at hand. If that fails, the value stays until it expires. */
  reload(key: string, load: () => Promise<Loaded<T>>): Promise<T> {
    let loading = this.#loading.get(key);
    if (loading === undefined) {
      loading = this.#load(key, load).finally(() => this.#loading.delete(key));
      this.#loading.set(key, loading);
    }
    return loading;
  }

  async #load(key: string, load: () => Promise<Loaded<T>>): Promise<T> {
    const started = this.#clock();
    try {
      const { value, seconds, bytes } = await load();
      this.#store(key, { outcome: { value }, from: started, until: started + seconds, bytes });
      return value;
    } catch (error) {
      const until = this.#clock() + RETRY_SECONDS;
      if (!this.has(key)) this.#store(key, { outcome: { error }, from: started, until, bytes: 0 });
      throw error;
    }
  }

  #fresh(key: string): Entry<T> | undefined {
    const entry = this.#entries.get(key);
    const now = this.#clock();
    // A clock that was set back must not lengthen an entry's life.
    return entry !== undefined && now >= entry.from && now < entry.until ? entry : undefined;
  }

  #store(key: string, entry: Entry<T>): void {
    const sizeOf = (name: string, { bytes }: Entry<T>): number => ENTRY_BYTES + name.length + bytes;
    const remove = (name: string, old: Entry<T> | undefined): void => {
      if (old !== undefined && this.#entries.delete(name)) this.#bytes -= sizeOf(name, old);
    };
    remove(key, this.#entries.get(key));
    this.#bytes += sizeOf(key, entry);
    for (const [name, old] of this.#entries) {
      if (this.#bytes <= LIMITS.cacheBytes) break;
      remove(name, old);
    }
    this.#entries.set(key, entry);
  }
}
