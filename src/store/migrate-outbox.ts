import { sql } from "kysely";
import type { Database } from "./tables.ts";

/** One credential or offer that the console made, kept until staff say that they have it. */
export interface OutboxRow {
  /** Names all that was made in one go. */
  parcel: string;
  position: number;
  record_key: string | null;
  type: string;
  delivery: "file" | "paper" | "wallet";
  made_at: number;
  /** Encrypted under the store's secret. */
  sealed: string;
}

export async function createOutbox(db: Database): Promise<void> {
  await sql`create table claimsmith_outbox (
    parcel text not null, position integer not null, record_key text, type text not null,
    delivery text not null, made_at bigint not null, sealed text not null, primary key (parcel, position))`.execute(
    db,
  );
}
