/** A registry, from a table, its plan and what the first pass found. */
import { joinPath } from "../json.ts";
import type { Row, Table } from "../table/types.ts";
import type { Concept } from "../vocab/types.ts";
import { claimName } from "./mapping/claim-paths.ts";
import type { TablePlan } from "./mapping/plan.ts";
import { inItsFile } from "./read/file-places.ts";
import { compileMending } from "./read/mending.ts";
import type { ProfileOutcome } from "./read/profile.ts";
import { compileRowReader } from "./read/row-reader.ts";
import { describeTrace, locateProblem } from "./read/tracing.ts";
import type { FilledClaim, Registry, RegistryRow } from "./types.ts";
import type { Trace } from "./values/read-log.ts";

function filledClaims(plan: TablePlan, prefix: string): FilledClaim[] {
  return [
    ...plan.fields.map(({ path, spelling, column }) => ({
      path: joinPath(prefix, claimName(path)),
      column: prefix === "" ? column?.name : undefined,
      system: spelling.system,
    })),
    ...plan.joins.flatMap(({ path, table }) => filledClaims(table, joinPath(prefix, claimName(path)))),
  ];
}

export function registryOf(
  plan: TablePlan,
  table: Pick<Table, "rows" | "partial" | "siblings" | "files">,
  { profile, notices, orphans, carried, digest, lastRow, close }: Omit<ProfileOutcome, "isSkipped">,
  options: { readonly concept: Concept; readonly today: string; readonly keepCodes?: boolean },
): Registry {
  const { files = [] } = table;
  const read = compileRowReader(plan, profile, options);
  const mend = compileMending(plan, profile);
  function readPlaced(source: Row): RegistryRow {
    const row = read(source);
    if (row.kind !== "refused" || files.length === 0) return row;
    return { ...row, problems: row.problems.map((problem) => inItsFile(problem, source, files)) };
  }
  const tracesOf = ({ source }: RegistryRow): Trace[] => {
    const traces: Trace[] = [];
    read(source, traces);
    return traces;
  };
  return {
    plan,
    name: plan.name,
    columns: plan.columns,
    keyColumn: plan.key?.name,
    holderKeyColumn: plan.holderKey?.name,
    system: plan.system,
    rowCount: profile.rowCount,
    lastRow,
    notices,
    unusedColumns: plan.unusedColumns,
    filledClaims: filledClaims(plan, ""),
    orphans,
    orphanRows: orphans.first,
    partial: table.partial,
    siblings: table.siblings,
    digest,
    conventions: carried,
    async *rows(batchRows = Infinity) {
      for await (const batch of table.rows(batchRows)) {
        for (let start = 0; start < batch.length; start += batchRows)
          yield batch.slice(start, start + batchRows).map(readPlaced);
      }
    },
    locate: (row, problem) =>
      inItsFile(locateProblem(options.concept, tracesOf(row), problem), row.source, files),
    explain: (row) => tracesOf(row).map(describeTrace),
    cellsToMend: (row, problems) => mend(row.source, problems),
    close,
  };
}
