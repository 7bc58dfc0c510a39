/** The pass over a whole table, and over those joined to it, that comes before any record is made. */
import { createHash } from "node:crypto";
import { closingOnError } from "../../closing.ts";
import type { Row } from "../../table/types.ts";
import type { TablePlan } from "../mapping/plan.ts";
import { type JoinedOutcome, JoinedTables, type OpenTables } from "./joined-tables.ts";
import { findRepeatedKeys, repeatedHashes, suspectKeys } from "./repeated-keys.ts";
import { BATCH_ROWS, countedKey, skipTest, TallySum, type Totals, tallyRows } from "./tally.ts";

export type { OpenTables };

export interface ProfileOptions {
  /** `YYYY-MM-DD`, for the mapping's formulas. */
  readonly today: string;
  /** Asks for `Registry.digest`, which costs writing every row as JSON. */
  readonly withDigest?: boolean;
}

export type ProfileOutcome = JoinedOutcome & Pick<Totals, "carried" | "lastRow">;

/** The caller closes them. */
export function profileJoins(
  plan: TablePlan,
  tables: Pick<OpenTables, "joins">,
  options: ProfileOptions,
): Promise<JoinedTables> {
  return JoinedTables.open(plan, tables, (joinedPlan, joinedTables, keep) =>
    profileTable(joinedPlan, joinedTables, options, keep),
  );
}

/** Takes the whole table as one part. The caller closes the outcome. */
export async function profileTable(
  plan: TablePlan,
  tables: OpenTables,
  options: ProfileOptions,
  keep?: (batch: readonly Row[]) => Promise<void>,
): Promise<ProfileOutcome> {
  const { table } = tables;
  const { today, withDigest } = options;
  const joined = await profileJoins(plan, tables, options);
  return closingOnError(joined, async () => {
    const contents = withDigest ? createHash("sha256") : undefined;
    contents?.update(JSON.stringify([table.columns, joined.digests]));
    const tally = await tallyRows(table.rows(BATCH_ROWS), { plan, today }, joined, (batch) => {
      // Without its brackets, so that the digest does not depend on where batches end.
      if (batch.length > 0) contents?.update(`${JSON.stringify(batch).slice(1, -1)},`);
      return keep?.(batch);
    });
    const { rowCount, lastRow, matched, conventions, carried, notices } = new TallySum(plan)
      .add(tally)
      .totals();
    const isSkipped = skipTest({ plan, conventions, today });
    const suspects = repeatedHashes([tally.hashes]);
    const found = suspectKeys(table.rows(), suspects, countedKey(plan, isSkipped));
    const repeatedKeys = await findRepeatedKeys(found, suspects, lastRow?.number ?? 0);
    return {
      profile: { rowCount, conventions, rowsBefore: 0, repeatedKeys, joins: joined.rows },
      notices: [...table.notices, ...notices, ...joined.notices],
      orphans: await joined.orphans(matched),
      isSkipped,
      close: () => joined.close(),
      carried,
      lastRow,
      digest: contents?.digest("base64url"),
    };
  });
}
