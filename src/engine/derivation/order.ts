import type { Reading } from "../formula/scope.ts";
import { Mistake } from "../formula/syntax.ts";
import type { FieldShape, RecordShape } from "../shape.ts";
import type { FieldFormula } from "./field-formula.ts";

interface Visit {
  readonly formula: FieldFormula;
  readonly unread: Iterator<Reading, undefined>;
}

/** The formulas, each after those that it reads. The stack is its own, so no chain is too long. */
export function inDependencyOrder(
  formulas: readonly FieldFormula[],
  onCycle: (field: FieldShape, mistake: Mistake) => void,
): FieldFormula[] {
  const byShape = new Map<RecordShape, Map<FieldShape, FieldFormula>>();
  for (const formula of formulas) {
    byShape.set(formula.shape, (byShape.get(formula.shape) ?? new Map()).set(formula.field, formula));
  }
  const ordered = new Set<FieldFormula>();
  const entered = new Set<FieldFormula>();
  const stack: Visit[] = [];
  const enter = (formula: FieldFormula): void => {
    entered.add(formula);
    stack.push({ formula, unread: formula.readings.values() });
  };
  for (const start of formulas) {
    if (!entered.has(start)) enter(start);
    for (let visit = stack.at(-1); visit; visit = stack.at(-1)) {
      const { value: reading } = visit.unread.next();
      if (reading === undefined) {
        ordered.add(visit.formula);
        stack.pop();
        continue;
      }
      const input = byShape.get(reading.shape)?.get(reading.field);
      if (input === undefined || ordered.has(input)) continue;
      if (!entered.has(input)) {
        enter(input);
        continue;
      }
      const circle = stack.slice(stack.findIndex(({ formula }) => formula === input));
      const names = [visit, ...circle].map(({ formula }) => formula.field.name).join(" → ");
      onCycle(visit.formula.field, new Mistake(`The formulas form a cycle: ${names}.`, reading.span));
    }
  }
  return [...ordered];
}
