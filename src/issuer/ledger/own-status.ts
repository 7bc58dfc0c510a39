import { credentialsWithIds } from "../../store/credentials.ts";
import { allLists } from "../../store/lists.ts";
import { readSetting } from "../../store/settings.ts";
import type { Store } from "../../store/store.ts";
import type { ListRow } from "../../store/tables.ts";
import { EntryOrder } from "./entry-order.ts";

/** Reads statuses straight from a store, ahead of the lists published from it. */
export class StatusReader {
  readonly #store: Store;
  readonly #orders = new Map<number, EntryOrder>();
  #owner: string | undefined;
  #lists: readonly ListRow[] = [];

  constructor(store: Store) {
    this.#store = store;
  }

  /**
   * Nothing for a credential that the store did not record. A trial store or an old backup has lists at the same
   * addresses, and its silence about an entry must not read as "valid".
   */
  async statusAt(issuer: string, uri: string, index: number, issuedAt?: number): Promise<number | undefined> {
    const store = this.#store;
    this.#owner ??= await store.read((db) => readSetting(db, "issuer"));
    if (issuer !== this.#owner) return undefined;
    if (this.#credentialId(uri, index) === undefined) this.#lists = await store.read(allLists);
    const id = this.#credentialId(uri, index);
    if (id === undefined) return undefined;
    const [row] = await store.read((db) => credentialsWithIds(db, [id]));
    return issuedAt === undefined || issuedAt === row?.issued_at ? row?.status : undefined;
  }

  /** The store has no index on valid entries, but ids follow the order in which entries were given out. */
  #credentialId(uri: string, index: number): number | undefined {
    const list = this.#lists.find((candidate) => candidate.uri === uri);
    if (list === undefined) return undefined;
    const order = this.#orders.get(list.id) ?? new EntryOrder(list.seed, list.size);
    this.#orders.set(list.id, order);
    const position = order.slice(0, list.used).indexOf(index);
    return position < 0 ? undefined : list.first_id + position;
  }
}
