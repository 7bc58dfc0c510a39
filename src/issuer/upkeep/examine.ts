/** Looks at a store and changes nothing: it neither makes nor migrates one, and records no key. */

import { closingOnError } from "../../closing.ts";
import type { Keyring } from "../../crypto/keyring.ts";
import type { Jwk } from "../../crypto/keys.ts";
import { allKeys } from "../../store/keys.ts";
import { allLists } from "../../store/lists.ts";
import { readVersion, STORE_VERSION } from "../../store/migrations.ts";
import { isSyncedSince, unfinishedRuns } from "../../store/runs.ts";
import { backendFor, Store } from "../../store/store.ts";
import type { KeyRow } from "../../store/tables.ts";
import { previewSecret, publicKeyIn, storeKeyOf } from "../ledger/signing-keys.ts";
import { compareWithStore, type ListComparison } from "../status/compare-published.ts";
import type { PublishedList } from "../status/published-lists.ts";
import { checkOwner, type StoreLocation } from "../store-admin.ts";
import { backupTimeOf } from "./backup-mark.ts";

export { sqliteFileOf } from "../../store/address.ts";

export interface StoredKey {
  readonly kid: string;
  readonly state: KeyRow["state"];
  readonly key: Jwk;
}

export class StoreExaminer {
  /** Only a current store can be asked anything. An empty one is a database with no store in it yet. */
  readonly state: "empty" | "outdated" | "current";
  readonly #store: Store;

  static async open({ address, cwd }: StoreLocation): Promise<StoreExaminer> {
    const backend = await backendFor(address, { create: false, cwd });
    const store = new Store(backend);
    const version = await closingOnError(store, () => store.read((db) => readVersion(db, backend)));
    return new StoreExaminer(store, version);
  }

  private constructor(store: Store, version: number) {
    this.#store = store;
    if (version === 0) this.state = "empty";
    else this.state = version < STORE_VERSION ? "outdated" : "current";
  }

  get name(): string {
    return this.#store.name;
  }

  /** Throws `wrong_store`. */
  checkOwner(issuer: string): Promise<void> {
    return this.#store.read((db) => checkOwner(db, issuer));
  }

  backupTime(): Promise<string | undefined> {
    return this.#store.read(backupTimeOf);
  }

  async keys(): Promise<StoredKey[]> {
    return (await this.#store.read(allKeys)).map((row) => ({
      kid: row.kid,
      state: row.state,
      key: publicKeyIn(row),
    }));
  }

  /** Throws what issuing would, for a key that no longer signs or a secret that does not open the store. */
  async checkKeyring(keyring: Keyring): Promise<void> {
    await this.#store.read((db) => previewSecret(db, storeKeyOf(keyring)));
  }

  /** Those that no later sync has made up for. */
  unfinishedRuns(): Promise<{ id: number; type: string; startedAt: number }[]> {
    return this.#store.read(async (db) => {
      const open = [];
      for (const run of await unfinishedRuns(db))
        if (run.parent_id === null && !(await isSyncedSince(db, run, [run.id])))
          open.push({ id: run.id, type: run.type, startedAt: run.started_at });
      return open;
    });
  }

  async lists(): Promise<{ id: number; uri: string }[]> {
    return (await this.#store.read(allLists)).map(({ id, uri }) => ({ id, uri }));
  }

  compare(published: PublishedList, issuer: string): Promise<ListComparison> {
    return this.#store.read((db) => compareWithStore(db, published, issuer));
  }

  close(): Promise<void> {
    return this.#store.close();
  }
}
