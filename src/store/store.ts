import { setImmediate, setTimeout } from "node:timers/promises";
import { Kysely, sql } from "kysely";
import { ClaimsmithError, messageOf } from "../errors.ts";
import { sqliteFileOf } from "./address.ts";
import type { Backend, LockMode, Unlock } from "./backend.ts";
import { migrate, readVersion, STORE_VERSION } from "./migrations.ts";
import type { Database, Tables, Transaction } from "./tables.ts";
import { WriteQueue } from "./write-queue.ts";

const WAIT_MILLISECONDS = 120_000;

export class Store {
  /** Whether opening it made it. */
  isNew = false;
  /**
   * With `shared`, this process's writes run beside those of other sharers, and still never beside anyone else's.
   * It is for the workers of a distributed run, each of which has records of its own.
   */
  writeMode: LockMode = "exclusive";
  readonly #backend: Backend;
  readonly #db: Database;
  readonly #writers = new WriteQueue();
  readonly #waitMilliseconds: number;

  constructor(backend: Backend, waitMilliseconds: number = WAIT_MILLISECONDS) {
    this.#waitMilliseconds = waitMilliseconds;
    this.#backend = backend;
    this.#db = new Kysely<Tables>({ dialect: backend.dialect });
  }

  get name(): string {
    return this.#backend.name;
  }

  /** Runs queries without the write lock. `work` may be run again if the database was busy. */
  read<T>(work: (db: Database) => Promise<T>): Promise<T> {
    return this.#whileBusy(performance.now() + this.#waitMilliseconds, () => work(this.#db));
  }

  /** Runs `work` once, as one transaction under the write lock. It is durable when this returns. */
  async write<T>(work: (tx: Transaction) => Promise<T>, mode: LockMode = this.writeMode): Promise<T> {
    const deadline = performance.now() + this.#waitMilliseconds;
    if (!(await this.#writers.enter(this.#waitMilliseconds))) throw this.#stayedLocked();
    try {
      return await this.#whileBusy(deadline, () => this.#transact(work, mode));
    } finally {
      this.#writers.leave();
    }
  }

  tryLock(name: string, mode: LockMode): Promise<Unlock | undefined> {
    return this.read(() => this.#backend.tryLock(name, mode));
  }

  close(): Promise<void> {
    return this.#db.destroy();
  }

  #transact<T>(work: (tx: Transaction) => Promise<T>, mode: LockMode): Promise<T> {
    return this.#db.connection().execute(async (connection) => {
      let hasBegun = false;
      try {
        await this.#backend.beginWrite(connection, mode);
        hasBegun = true;
        const result = await work(connection as Transaction);
        const { rows } = await sql<{ command?: string }>`commit`.execute(connection);
        // PostgreSQL answers so, with no error, if `work` has swallowed the failure of a statement.
        if (rows[0]?.command === "ROLLBACK") throw new Error("a statement failed, so nothing was written");
        return result;
      } catch (error) {
        // Fails where no transaction began or the connection is gone; the first error says why.
        await sql`rollback`.execute(connection).catch(() => {});
        // `work` may have written to a file, so only the wait for the lock is tried again.
        throw hasBegun ? this.#failure(error) : error;
      }
    });
  }

  async #whileBusy<T>(deadline: number, attempt: () => Promise<T>): Promise<T> {
    for (;;) {
      // The SQLite driver frees its statements only when the event loop turns.
      await setImmediate();
      try {
        return await attempt();
      } catch (error) {
        if (!this.#backend.isBusy(error)) throw this.#failure(error);
        if (performance.now() > deadline) throw this.#stayedLocked();
      }
      await setTimeout(Math.random() * 10);
    }
  }

  #stayedLocked(): ClaimsmithError {
    return new ClaimsmithError(
      "store_failed",
      `The store ${this.name} stayed locked by another writer for ${this.#waitMilliseconds / 1000} seconds. Look for a command that is stopped or stuck.`,
    );
  }

  #failure(error: unknown): ClaimsmithError {
    if (error instanceof ClaimsmithError) return error;
    const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    return new ClaimsmithError("store_failed", `The store ${this.name} failed: ${cause}.`);
  }
}

export interface StoreOptions {
  /** Without it a missing store is an error, so that a mistyped path does not read as an empty ledger. */
  readonly create: boolean;
  /** What a relative path starts from. */
  readonly cwd?: string;
  /** How long to wait for another writer. */
  readonly waitMilliseconds?: number;
  /** Runs on an existing store before it is migrated, and throws to leave it untouched. */
  readonly check?: (db: Database) => Promise<void>;
}

export async function backendFor(address: string, options: StoreOptions): Promise<Backend> {
  const { create, cwd, waitMilliseconds = WAIT_MILLISECONDS } = options;
  const file = sqliteFileOf(address, cwd);
  if (file === undefined) return (await import("./postgres.ts")).postgresBackend(address, waitMilliseconds);
  const { sqliteBackend } = await import("./sqlite.ts");
  try {
    return sqliteBackend(file, create);
  } catch (error) {
    if (error instanceof ClaimsmithError) throw error;
    throw new ClaimsmithError("store_failed", `The store ${file} can't be opened: ${messageOf(error)}.`);
  }
}

/** Opens a SQLite file or a `postgres://` URL, and brings it to this release's version. */
export async function openStore(address: string, options: StoreOptions): Promise<Store> {
  return prepare(await backendFor(address, options), options);
}

/** Stands in for a store that is not there, where nothing may be written. */
export async function openEmptyStore(): Promise<Store> {
  const { IN_MEMORY, sqliteBackend } = await import("./sqlite.ts");
  return prepare(sqliteBackend(IN_MEMORY, true), { create: true });
}

async function prepare(backend: Backend, options: StoreOptions): Promise<Store> {
  const store = new Store(backend, options.waitMilliseconds);
  try {
    const version = await store.read((db) => readVersion(db, backend));
    if (version === 0 && !options.create) {
      throw new ClaimsmithError("no_store", `There is no store in ${store.name}. Issuing creates it.`);
    }
    if (version > 0 && options.check) await store.read(options.check);
    if (version < STORE_VERSION) await store.write((db) => migrate(db, backend));
    store.isNew = version === 0;
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

export function openStoreIfThere(address: string, cwd?: string): Promise<Store | undefined> {
  return openStore(address, { create: false, cwd }).catch((error: unknown) => {
    if (error instanceof ClaimsmithError && error.code === "no_store") return undefined;
    throw error;
  });
}
