/** Queries by which a sync sees the offers that wait for a wallet. */

import type { SelectQueryBuilder } from "kysely";
import { inChunks } from "./chunks.ts";
import type { Database, OfferRow, Tables, Transaction } from "./tables.ts";

const PAGE_SIZE = 1000;

function waiting(
  db: Database,
  type: string,
  now: number,
): SelectQueryBuilder<Tables, "claimsmith_offers", object> {
  return db.selectFrom("claimsmith_offers").where("type", "=", type).where("expires_at", ">", now);
}

export async function offersOf(
  db: Database,
  keys: readonly string[],
  type: string,
  now: number,
): Promise<OfferRow[]> {
  const found: OfferRow[] = [];
  for (const chunk of inChunks(keys))
    found.push(...(await waiting(db, type, now).selectAll().where("record_key", "in", chunk).execute()));
  return found;
}

/** One page of the keys of the records that have an offer. */
export async function offeredKeysAfter(
  db: Database,
  type: string,
  now: number,
  after: string,
): Promise<string[]> {
  const page = waiting(db, type, now)
    .select("record_key")
    .distinct()
    .where("record_key", ">", after)
    .orderBy("record_key")
    .limit(PAGE_SIZE);
  return (await page.execute()).flatMap(({ record_key: key }) => key ?? []);
}

export async function deleteOffersOfRuns(tx: Transaction, runs: readonly number[]): Promise<void> {
  await tx.deleteFrom("claimsmith_offers").where("run_id", "in", runs).execute();
}
