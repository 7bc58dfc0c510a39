/** From a value of the record back to its cell. */
import type { Problem } from "../../errors.ts";
import { cellText } from "../../table/cells.ts";
import { propertyAt } from "../../vocab/records.ts";
import type { Concept } from "../../vocab/types.ts";
import type { ReadStep, RowProblem } from "../types.ts";
import { locatedProblem, type Trace } from "../values/read-log.ts";

export function locateProblem(concept: Concept, traces: readonly Trace[], problem: Problem): RowProblem {
  const { path } = problem;
  if (path === undefined || path === "") return problem;
  // A formula's result is traced after its inputs.
  const exact = traces.findLast((trace) => trace.path === path);
  if (exact !== undefined) return locatedProblem(problem, exact);

  // A record that is missing as a whole is best mended in a column that it needs.
  const inside = traces.filter((trace) => trace.path.startsWith(`${path}.`));
  const near =
    inside.find((trace) => propertyAt(concept, trace.path)?.required) ??
    inside[0] ??
    traces.findLast((trace) => path.startsWith(`${trace.path}.`));
  return near === undefined ? problem : locatedProblem(problem, { ...near, cell: null });
}

export function describeTrace({ path, cell, column, recipe, outcome, place }: Trace): ReadStep {
  const source = `${recipe ?? `column "${column}"`}${place === undefined ? "" : ` (${place})`}`;
  const value =
    cell === null
      ? "is empty"
      : `${recipe === undefined ? "holds" : "gives"} ${JSON.stringify(cellText(cell))}`;
  return { path, text: `${source} ${value}${outcome === undefined ? "" : `, ${outcome}`}` };
}
