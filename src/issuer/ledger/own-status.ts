import { allLists, statusOfEntry } from "../../store/lists.ts";
import { readSetting } from "../../store/settings.ts";
import type { Store } from "../../store/store.ts";
import type { ListRow } from "../../store/tables.ts";

/** Reads statuses straight from a store, which is never behind the lists published from it. */
export class StatusReader {
  readonly #store: Store;
  #owner: string | undefined;
  #lists = new Map<string, ListRow>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Nothing for another issuer, or for an entry that the store's lists do not have. */
  async statusAt(issuer: string, uri: string, index: number): Promise<number | undefined> {
    const store = this.#store;
    this.#owner ??= await store.read((db) => readSetting(db, "issuer"));
    if (issuer !== this.#owner) return undefined;
    if (!this.#lists.has(uri))
      this.#lists = new Map((await store.read(allLists)).map((list) => [list.uri, list]));
    const list = this.#lists.get(uri);
    if (list === undefined || index >= list.size) return undefined;
    return store.read((db) => statusOfEntry(db, list.id, index));
  }
}
