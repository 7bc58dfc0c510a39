/** Queries on what the console made and staff have not yet taken away. */
import { inChunks } from "./chunks.ts";
import { overwriteFreedSpace } from "./erasure.ts";
import type { OutboxRow } from "./migrate-outbox.ts";
import type { Database, Transaction } from "./tables.ts";

export type ParcelRow = Pick<OutboxRow, "parcel" | "type" | "delivery" | "made_at"> & {
  count: number;
  first_key: string | null;
};

export async function insertIntoOutbox(tx: Transaction, rows: readonly OutboxRow[]): Promise<void> {
  for (const chunk of inChunks(rows)) await tx.insertInto("claimsmith_outbox").values(chunk).execute();
}

/** Newest first. */
export function parcelsIn(db: Database, only?: string): Promise<ParcelRow[]> {
  const columns = ["parcel", "type", "delivery", "made_at"] as const;
  const query = db
    .selectFrom("claimsmith_outbox")
    .select(({ fn }) => [...columns, fn.countAll<number>().as("count"), fn.min("record_key").as("first_key")])
    .groupBy(columns)
    .orderBy("made_at", "desc")
    .orderBy("parcel");
  return (only === undefined ? query : query.where("parcel", "=", only)).execute();
}

export function rowsOfParcel(db: Database, parcel: string): Promise<OutboxRow[]> {
  return db
    .selectFrom("claimsmith_outbox")
    .selectAll()
    .where("parcel", "=", parcel)
    .orderBy("position")
    .execute();
}

export async function deleteParcel(tx: Transaction, parcel: string): Promise<void> {
  await overwriteFreedSpace(tx);
  await tx.deleteFrom("claimsmith_outbox").where("parcel", "=", parcel).execute();
}
