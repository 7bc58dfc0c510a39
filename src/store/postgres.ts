import { PostgresDialect, sql } from "kysely";
import pg from "pg";
import type { Backend, LockMode } from "./backend.ts";
import { NamedLocks, WRITE_LOCK_CLASS } from "./postgres-locks.ts";
import { openPool, poolInSchema, readStoreAddress } from "./postgres-pool.ts";
import { findStoreSchema, type StoreSchema } from "./postgres-schema.ts";

/** A writer waits in short turns, between which a pooler can lend its connection to a reader. */
const TURN_MILLISECONDS = 1000;
const LOCK_NOT_AVAILABLE = "55P03";

function takeWriteLock(schema: string, mode: LockMode, waitMilliseconds: number): string {
  // Half the wait, so that those who queue behind a stopped writer outlast it.
  const silence = Math.ceil(waitMilliseconds / 2);
  const lock = mode === "shared" ? "pg_advisory_xact_lock_shared" : "pg_advisory_xact_lock";
  return `
    set local idle_in_transaction_session_timeout = ${silence};
    set local tcp_user_timeout = ${silence};
    select set_config('synchronous_commit', 'on', true) where current_setting('synchronous_commit') = 'off';
    set local lock_timeout = ${Math.min(TURN_MILLISECONDS, silence)};
    select ${lock}(${WRITE_LOCK_CLASS}, hashtext(${pg.escapeLiteral(schema)}));
    set local lock_timeout = ${waitMilliseconds}`;
}

export function postgresBackend(url: string, waitMilliseconds: number): Backend {
  const address = readStoreAddress(url);
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = openPool({ ...address.config, types, allowExitOnIdle: true });
  const locks = new NamedLocks(address.config);
  let found: StoreSchema | undefined;
  const schema = async (): Promise<StoreSchema> => (found ??= await findStoreSchema(pool, address));
  return {
    name: address.schema === undefined ? address.name : `${address.name}?schema=${address.schema}`,
    dialect: new PostgresDialect({ pool: poolInSchema(pool, schema) }),
    idType: "bigint",
    serialType: "bigserial",
    async beginWrite(connection, mode) {
      // Under a stricter default, the snapshot would date from before the lock was won.
      await sql`begin isolation level read committed`.execute(connection);
      await sql.raw(takeWriteLock((await schema()).name, mode, waitMilliseconds)).execute(connection);
      locks.checkNoneLost();
    },
    tryLock: async (name, mode) => locks.tryLock((await schema()).name, name, mode),
    isBusy: (error) => error instanceof pg.DatabaseError && error.code === LOCK_NOT_AVAILABLE,
    async hasTable(db, table) {
      const { name } = await schema();
      const query = sql`select 1 from pg_tables where schemaname = ${name} and tablename = ${table}`;
      return (await query.execute(db)).rows.length > 0;
    },
  };
}
