import type { Dialect } from "kysely";
import type { Database } from "./tables.ts";

export type LockMode = "shared" | "exclusive";
export type Unlock = () => Promise<void>;

/** All that differs between SQLite and PostgreSQL. */
export interface Backend {
  /** For messages; holds no password. */
  readonly name: string;
  readonly dialect: Dialect;
  readonly idType: "integer" | "bigint";
  readonly serialType: "integer" | "bigserial";
  /** Starts a transaction that holds the store's one write lock. SQLite can't share it. */
  beginWrite(connection: Database, mode: LockMode): Promise<void>;
  /** Takes a named lock that ends with the process, however that ends. Nothing if another holds it. */
  tryLock(name: string, mode: LockMode): Promise<Unlock | undefined>;
  /** Whether the error only says that another writer holds the lock. */
  isBusy(error: unknown): boolean;
  hasTable(db: Database, table: string): Promise<boolean>;
}
