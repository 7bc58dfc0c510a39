import { randomBytes, randomInt } from "node:crypto";
import { ClaimsmithError } from "../../errors.ts";
import type { StatusReference } from "../../formats/writer.ts";
import { lockCounters } from "../../store/counters.ts";
import { isAnyClosed, newestList, saveList } from "../../store/lists.ts";
import type { Store } from "../../store/store.ts";
import type { CredentialRow, ListRow, Transaction } from "../../store/tables.ts";
import { checkRecovered } from "../upkeep/backup-mark.ts";
import { EntryOrder } from "./entry-order.ts";

/** Large, so that fetching a list tells its host little about who is being checked. */
const LIST_SIZE = 2 ** 20;

/** A lost store may have begun lists that it never published, and their addresses must not be used again. */
const STEP_AFTER_RECOVERY = [100, 1_000_000] as const;

export function newList(place: Pick<ListRow, "id" | "uri" | "size">, previous: ListRow | undefined): ListRow {
  return {
    ...place,
    seed: randomBytes(32).toString("base64url"),
    first_id: previous === undefined ? 1 : previous.first_id + previous.used,
    used: 0,
    closed: 0,
    mark: null,
  };
}

/** An entry that was reserved before a recovery may belong to a credential that the store does not know. */
export async function checkListsOpen(tx: Transaction, rows: readonly CredentialRow[]): Promise<void> {
  if (await isAnyClosed(tx, [...new Set(rows.map((row) => row.list_id))]))
    throw new ClaimsmithError(
      "store_failed",
      "The store was recovered while this was being signed. Try again.",
    );
}

export interface StatusEntry extends StatusReference {
  readonly credentialId: number;
  readonly listId: number;
}

/** Part of a list, from position `used` on. */
interface Block {
  readonly list: ListRow;
  readonly count: number;
}

/** Gives out status entries. One that is reserved is never given again, even if its credential is never made. */
export class EntrySupply {
  readonly #store: Store;
  readonly #url: string;
  readonly #listSize: number;
  #current: { readonly listId: number; readonly order: EntryOrder } | undefined;

  constructor(store: Store, url: string, listSize: number = LIST_SIZE) {
    this.#store = store;
    this.#url = url;
    this.#listSize = listSize;
  }

  async reserve(count: number): Promise<StatusEntry[]> {
    if (count === 0) return [];
    const blocks = await this.#store.write((db) => this.#takeBlocks(db, count));
    return blocks.flatMap((block) => this.#entriesOf(block));
  }

  async #takeBlocks(tx: Transaction, wanted: number): Promise<Block[]> {
    await checkRecovered(tx);
    await lockCounters(tx);
    const blocks: Block[] = [];
    for (let missing = wanted; missing > 0; ) {
      const newest = await newestList(tx);
      const isUsable =
        newest?.closed === 0 && newest.used < newest.size && newest.uri === this.#addressOf(newest.id);
      const list = isUsable ? newest : this.#listAfter(newest);
      const count = Math.min(missing, list.size - list.used);
      await saveList(tx, { ...list, used: list.used + count });
      blocks.push({ list, count });
      missing -= count;
    }
    return blocks;
  }

  #addressOf(listId: number): string {
    return `${this.#url}/status/${listId}`;
  }

  #listAfter(previous: ListRow | undefined): ListRow {
    const id = (previous?.id ?? 0) + (previous?.closed ? randomInt(...STEP_AFTER_RECOVERY) : 1);
    return newList({ id, uri: this.#addressOf(id), size: this.#listSize }, previous);
  }

  #entriesOf({ list, count }: Block): StatusEntry[] {
    if (this.#current?.listId !== list.id)
      this.#current = { listId: list.id, order: new EntryOrder(list.seed, list.size) };
    return Array.from(this.#current.order.slice(list.used, list.used + count), (index, offset) => ({
      credentialId: list.first_id + list.used + offset,
      listId: list.id,
      uri: list.uri,
      index,
    }));
  }
}
