/** The formulas of a shape, and of every shape that it can hold. */
import { ClaimsmithError, type Problem } from "../errors.ts";
import type { JsonObject } from "../json.ts";
import { applyPlan, type DeriveStep } from "./derivation/apply.ts";
import { findContradictions } from "./derivation/contradictions.ts";
import { type FormulaFault, type Plan, planFormulas } from "./derivation/plan.ts";
import { variantsOf } from "./derivation/shape-graph.ts";
import type { RecordShape } from "./shape.ts";

export type { DeriveStep, FormulaFault };

export interface Derivation {
  /**
   * Computes in place, in dependency order, and returns the problems. A supplied value of a computed field
   * is always discarded, and hidden fields are not left in the record. `today` is `YYYY-MM-DD`.
   */
  apply(record: JsonObject, today: string, trace?: (step: DeriveStep) => void): Problem[];
  /**
   * The derived values of a partly disclosed record that contradict their inputs. A formula is judged only
   * when all that it reads is there: never on an absent input, a list for which `isWhole(path)` is false,
   * or `@today` when `today` is undefined. The record is not changed.
   */
  contradictions(
    record: JsonObject,
    today: string | undefined,
    isWhole: (path: string) => boolean,
  ): Problem[];
  /**
   * Whether a formula can read the field at a dotted path, or something inside it. List positions are
   * passed over. A test rather than a list, because a cyclic shape has no end of paths.
   */
  reads(path: string): boolean;
}

export function checkFormulas(shape: RecordShape): FormulaFault[] {
  return [...planFormulas(shape).faults];
}

function readsPath({ root, formulas, shapes: working }: Plan, path: string): boolean {
  const isRead = (shape: RecordShape, name: string): boolean =>
    formulas.some(({ readings }) =>
      readings.some((each) => each.shape === shape && each.field.name === name),
    );
  let shapes = variantsOf(root);
  let read = false;
  for (const name of path.split(".").filter((step) => !/^\d+$/.test(step))) {
    // Below a field that holds no known shape, the field's own answer stands.
    if (shapes.length === 0) return read;
    // A record's `type` decides which formulas it has.
    read = shapes.some((shape) => isRead(shape, name) || (name === "type" && working.has(shape)));
    const held = shapes.flatMap((shape) => shape.properties.get(name)?.concept ?? []);
    shapes = [...new Set(held.flatMap(variantsOf))];
  }
  return read || shapes.some((shape) => working.has(shape));
}

/** Throws `invalid_formula` if `checkFormulas` finds a fault. */
export function compileDerivation(shape: RecordShape): Derivation {
  const plan = planFormulas(shape);
  if (plan.faults.length > 0) {
    const lines = plan.faults.map(({ field, message }) => `In the formula of ${field.name}: ${message}`);
    throw new ClaimsmithError("invalid_formula", lines.join("\n"));
  }
  let tracedPlan: Plan | undefined;
  return {
    apply: (record, today, trace) => {
      if (trace === undefined) return applyPlan(plan, record, today);
      tracedPlan ??= planFormulas(shape, true);
      return applyPlan(tracedPlan, record, today, trace);
    },
    contradictions: (record, today, isWhole) => findContradictions(plan, record, today, isWhole),
    reads: (path) => readsPath(plan, path),
  };
}
