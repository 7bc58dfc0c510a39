import { type ColumnDefinitionBuilder, sql } from "kysely";
import { ClaimsmithError } from "../errors.ts";
import type { Backend } from "./backend.ts";
import { createAuditTables } from "./migrate-audit.ts";
import { createOutbox } from "./migrate-outbox.ts";
import { prepareParts } from "./migrate-parts.ts";
import { preparePublishing } from "./migrate-publishing.ts";
import { createRecords } from "./migrate-records.ts";
import { createRecoveryTables } from "./migrate-recovery.ts";
import { createTokenTables } from "./migrate-tokens.ts";
import { readSetting, writeSetting } from "./settings.ts";
import type { Database, Transaction } from "./tables.ts";

type Migration = (db: Database, backend: Backend) => Promise<void>;

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const primary = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.primaryKey();

async function createLedger(db: Database, { idType, serialType }: Backend): Promise<void> {
  await db.schema
    .createTable("claimsmith_settings")
    .addColumn("name", "text", primary)
    .addColumn("value", "text", required)
    .execute();
  await db.schema
    .createTable("claimsmith_keys")
    .addColumn("kid", "text", primary)
    .addColumn("public_jwk", "text", required)
    .addColumn("state", "text", required)
    .addColumn("sealed_secret", "text", required)
    .addColumn("created_at", "bigint", required)
    .execute();
  await db.schema
    .createTable("claimsmith_lists")
    .addColumn("id", "integer", primary)
    .addColumn("uri", "text", required)
    .addColumn("size", "integer", required)
    .addColumn("seed", "text", required)
    .addColumn("first_id", "bigint", required)
    .addColumn("used", "integer", required)
    .execute();
  await db.schema
    .createTable("claimsmith_runs")
    .addColumn("id", "integer", primary)
    .addColumn("type", "text", required)
    .addColumn("started_at", "bigint", required)
    .addColumn("output", "text")
    .addColumn("inputs", "text", required)
    .addColumn("delivered_row", "bigint", required)
    .addColumn("finished_at", "bigint")
    .execute();
  await db.schema
    .createTable("claimsmith_credentials")
    .addColumn("id", idType, primary)
    .addColumn("list_id", "integer", required)
    .addColumn("entry", "integer", required)
    .addColumn("record_key", "text")
    .addColumn("type", "text", required)
    .addColumn("issued_at", "bigint", required)
    .addColumn("expires_at", "bigint")
    .addColumn("kid", "text", required)
    .addColumn("fingerprint", "text", required)
    .addColumn("status", "integer", required)
    .addColumn("suspended", "integer", required)
    .addColumn("cause", "text")
    .addColumn("run_id", "integer")
    .addColumn("source_row", "bigint")
    .execute();
  await db.schema
    .createIndex("claimsmith_by_record")
    .on("claimsmith_credentials")
    .column("record_key")
    .execute();
  await db.schema
    .createIndex("claimsmith_not_valid")
    .on("claimsmith_credentials")
    .columns(["list_id", "entry"])
    .where(sql<boolean>`status <> 0`)
    .execute();
  await db.schema
    .createTable("claimsmith_changes")
    .addColumn("id", serialType, primary)
    .addColumn("credential_id", "bigint", required)
    .addColumn("changed_at", "bigint", required)
    .addColumn("status", "integer", required)
    .addColumn("cause", "text", required)
    .addColumn("reason", "text")
    .execute();
  await db.schema
    .createIndex("claimsmith_by_credential")
    .on("claimsmith_changes")
    .column("credential_id")
    .execute();
}

async function createServiceTables(db: Database): Promise<void> {
  await db.schema
    .createTable("claimsmith_offers")
    .addColumn("code_digest", "text", primary)
    .addColumn("pin_digest", "text")
    .addColumn("wrong_pins", "integer", required)
    .addColumn("token_digest", "text", (column) => column.unique())
    .addColumn("record_key", "text")
    .addColumn("type", "text", required)
    .addColumn("last_change", "bigint", required)
    .addColumn("sealed_claims", "text", required)
    .addColumn("expires_at", "bigint", required)
    .execute();
  await db.schema
    .createIndex("claimsmith_offers_by_record")
    .on("claimsmith_offers")
    .column("record_key")
    .execute();
  await db.schema
    .createTable("claimsmith_spent_nonces")
    .addColumn("nonce", "text", primary)
    .addColumn("expires_at", "bigint", required)
    .execute();
  await db.schema
    .createTable("claimsmith_requests")
    .addColumn("id_digest", "text", primary)
    .addColumn("handle_digest", "text", (column) => column.notNull().unique())
    .addColumn("state", "text", required)
    .addColumn("sealed", "text")
    .addColumn("expires_at", "bigint", required)
    .execute();
  for (const table of ["claimsmith_offers", "claimsmith_spent_nonces", "claimsmith_requests"]) {
    await db.schema.createIndex(`${table}_by_expiry`).on(table).column("expires_at").execute();
  }
}

async function createBatches(db: Database): Promise<void> {
  await db.schema
    .createTable("claimsmith_batches")
    .addColumn("id", "text", primary)
    .addColumn("run_id", "integer", required)
    .addColumn("kid", "text", required)
    .addColumn("model_digest", "text", required)
    .addColumn("sealed", "text", required)
    .addColumn("state", "text", required)
    .addColumn("refusal", "text")
    .addColumn("touched_at", "bigint", required)
    .execute();
}

async function markSyncRuns(db: Database): Promise<void> {
  await db.schema
    .alterTable("claimsmith_runs")
    .addColumn("is_sync", "integer", (column) => column.notNull().defaultTo(0))
    .execute();
}

async function createSignedClaims(db: Database): Promise<void> {
  await db.schema
    .createTable("claimsmith_signed_claims")
    .addColumn("type", "text", required)
    .addColumn("path_digest", "text", required)
    .addPrimaryKeyConstraint("claimsmith_signed_claims_key", ["type", "path_digest"])
    .execute();
}

async function createWalletTables(db: Database): Promise<void> {
  await db.schema
    .createTable("claimsmith_sessions")
    .addColumn("digest", "text", primary)
    .addColumn("sealed", "text", required)
    .addColumn("expires_at", "bigint", required)
    .execute();
  await db.schema
    .createTable("claimsmith_grants")
    .addColumn("token_digest", "text", required)
    .addColumn("type", "text", required)
    .addColumn("record_key", "text", required)
    .addColumn("last_change", "bigint", required)
    .addColumn("refresh_mark", "text")
    .addColumn("expires_at", "bigint", required)
    .addPrimaryKeyConstraint("claimsmith_grants_key", ["token_digest", "type"])
    .execute();
  await db.schema
    .createIndex("claimsmith_grants_by_record")
    .on("claimsmith_grants")
    .column("record_key")
    .execute();
  for (const table of ["claimsmith_sessions", "claimsmith_grants"])
    await db.schema.createIndex(`${table}_by_expiry`).on(table).column("expires_at").execute();
}

/** Migration n is at position n - 1. A released one is never edited: add another. */
const MIGRATIONS: readonly Migration[] = [
  createLedger,
  createServiceTables,
  createBatches,
  markSyncRuns,
  createSignedClaims,
  createWalletTables,
  createRecords,
  createRecoveryTables,
  createTokenTables,
  createOutbox,
  createAuditTables,
  preparePublishing,
  prepareParts,
];

export const STORE_VERSION = MIGRATIONS.length;

/** 0 for a database with no store in it. Refuses a store that a newer release wrote. */
export async function readVersion(db: Database, backend: Backend): Promise<number> {
  if (!(await backend.hasTable(db, "claimsmith_settings"))) return 0;
  const version = Number(await readSetting(db, "version"));
  if (version >= 1 && version <= STORE_VERSION) return version;
  if (!(version > STORE_VERSION))
    throw new ClaimsmithError("store_failed", `${backend.name} has no valid version.`);
  throw new ClaimsmithError(
    "newer_store",
    `${backend.name} is a version ${version} store from a newer release; this one reads up to version ${STORE_VERSION}. Upgrade claimsmith.`,
  );
}

/** The version is read again under the lock, so that processes that start together migrate once. */
export async function migrate(tx: Transaction, backend: Backend): Promise<void> {
  for (const migration of MIGRATIONS.slice(await readVersion(tx, backend))) await migration(tx, backend);
  await writeSetting(tx, "version", String(STORE_VERSION));
}
