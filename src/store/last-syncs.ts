import type { Database } from "./tables.ts";

/** The time of the newest sync of each type that finished. A resume closes the attempts before it, though they failed. */
export function lastSyncs(db: Database): Promise<{ type: string; time: number }[]> {
  return db
    .selectFrom("claimsmith_runs as run")
    .select(({ fn }) => ["type", fn.max<number>("finished_at").as("time")])
    .where("is_sync", "=", 1)
    .where("parent_id", "is", null)
    .where("finished_at", "is not", null)
    .where(({ not, exists, selectFrom }) =>
      not(
        exists(
          selectFrom("claimsmith_runs as later")
            .select("later.id")
            .whereRef("later.inputs", "=", "run.inputs")
            .whereRef("later.id", ">", "run.id"),
        ),
      ),
    )
    .groupBy("type")
    .execute();
}
