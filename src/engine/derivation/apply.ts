import type { Problem } from "../../errors.ts";
import { type JsonObject, setOwn } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { Run, UNKNOWN } from "../formula/run.ts";
import { toJson } from "../formula/to-json.ts";
import { Failure } from "../values/failure.ts";
import type { Value } from "../values/value.ts";
import type { Plan } from "./plan.ts";
import { findWork, pathOf, type Site, type Task } from "./tasks.ts";

export interface DeriveStep {
  /** Of the field being computed. */
  readonly path: string;
  /** Holds the record's values: show it to the operator who asked, and never log it. */
  readonly text: string;
}

export const tooDeep = (path: string): Problem => ({
  code: "limit_exceeded",
  message: `is nested over the limit of ${LIMITS.recordDepth} levels`,
  path,
});

/** Takes out what was supplied for computed and hidden fields. Formulas can still read a hidden input. */
function clear({ value: record, plan }: Site, run: Run): void {
  for (const { name, expression } of plan.replaced) {
    if (!Object.hasOwn(record, name)) continue;
    if (expression === undefined) run.keep(record, name);
    delete record[name];
  }
}

function compute({ site, formula: { field, evaluate } }: Task, run: Run): void {
  const value: Value = evaluate(site, run);
  if (field.hide) {
    run.remember(site.value, field.name, value);
    return;
  }
  // Later formulas read what is written, so that a verifier who recomputes them gets the same.
  const written = toJson(value, run);
  if (written !== undefined) setOwn(site.value, field.name, written);
}

export function applyPlan(
  plan: Plan,
  record: JsonObject,
  today: string,
  trace?: (step: DeriveStep) => void,
): Problem[] {
  const work = findWork(plan, record);
  const run = new Run(today);
  for (const site of work.sites) clear(site, run);
  if (work.tooDeep !== undefined) return [tooDeep(work.tooDeep)];
  const problems: Problem[] = [];
  for (const task of work.tasks) {
    if (trace) run.trace = (text) => trace({ path: pathOf(task), text });
    try {
      compute(task, run);
    } catch (error) {
      if (error !== UNKNOWN && !(error instanceof Failure)) throw error;
      // Not missing: `@coalesce` must not turn a failure into a value.
      run.remember(task.site.value, task.formula.field.name, UNKNOWN);
      const message = `cannot be computed: ${error instanceof Failure ? error.message : "a formula that it reads failed"}`;
      run.trace?.(message);
      if (error === UNKNOWN) continue;
      problems.push({
        code: run.exhausted ? "limit_exceeded" : "formula_failed",
        message,
        path: pathOf(task),
      });
      if (run.exhausted) break;
    }
  }
  return problems;
}
