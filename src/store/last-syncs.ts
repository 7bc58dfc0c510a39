import type { Database } from "./tables.ts";

/** When the newest sync of each type ended. */
export function lastSyncs(db: Database): Promise<{ type: string; time: number }[]> {
  return db
    .selectFrom("claimsmith_runs")
    .select(({ fn }) => ["type", fn.max<number>("finished_at").as("time")])
    .where("is_sync", "=", 1)
    .where("parent_id", "is", null)
    .where("finished_at", "is not", null)
    .groupBy("type")
    .execute();
}
