/** The whole source as the coordinator knows it. It reads rows itself, through `here`, only if it is asked for them. */
import type { CutTable } from "../../table/parts/types.ts";
import type { Row } from "../../table/types.ts";
import type { TablePlan } from "../mapping/plan.ts";
import type { Orphans } from "../read/join-orphans.ts";
import { registryOf } from "../registry-of.ts";
import type { Registry } from "../types.ts";
import type { OpenParts } from "./open-parts.ts";
import type { PartsProfile } from "./profile-parts.ts";
import type { SourcePart, SourceWork } from "./types.ts";

/** Its rows lack joined tables, repeated keys and findings until `withRowsOf` replaces them. */
export async function mergedRegistry(
  plan: TablePlan,
  cut: CutTable,
  { head, totals, parts, digest }: PartsProfile,
  work: SourceWork,
  here: OpenParts,
): Promise<Registry> {
  const { rowCount, conventions, matched, carried, lastRow } = totals;
  const {
    count,
    first,
    notices: joinNotices,
  } = plan.joins.length > 0
    ? await work.reportJoins({ head, matched })
    : { count: 0, first: [], notices: [] };
  const orphans: Orphans = {
    count,
    first,
    async *all() {
      if (count > 0) yield* (await (await here.joined(head)).joined.orphans(matched)).all();
    },
  };
  async function* rows(batchRows?: number): AsyncGenerator<readonly Row[]> {
    for (const { slice } of parts) yield* (await here.slice(slice)).rows(batchRows);
  }
  // Dataset rules look at the other tables that a source declares. Such a source is one part.
  const siblings = cut.hasSiblings && parts[0] ? (await here.slice(parts[0].slice)).siblings : undefined;
  const profile = { rowCount, conventions, rowsBefore: 0, repeatedKeys: new Uint32Array(), joins: [] };
  const notices = [...cut.notices, ...totals.notices, ...joinNotices];
  const found = { profile, notices, orphans, carried, digest, lastRow, close: () => here.close() };
  return registryOf(plan, { rows, siblings, partial: cut.partial, files: cut.files }, found, here.options);
}

export function withRowsOf(
  merged: Registry,
  parts: readonly SourcePart[],
  { files }: CutTable,
  here: OpenParts,
): Registry {
  // Only a part has the joined tables, to which a value may have to be traced.
  let tracer = merged;
  return {
    ...merged,
    async *rows(batchRows) {
      for (const part of parts) {
        tracer = await here.registry({ ...part, files });
        yield* tracer.rows(batchRows);
      }
    },
    locate: (row, problem) => tracer.locate(row, problem),
    explain: (row) => tracer.explain(row),
  };
}
