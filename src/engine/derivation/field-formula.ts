/** The formula of one field in one shape, checked against that field's type. */
import { checkTerm } from "../formula/check.ts";
import { parseFormula } from "../formula/parse.ts";
import type { Nesting, Reading } from "../formula/scope.ts";
import { Mistake, sizeOf } from "../formula/syntax.ts";
import { checkCodes, type Evaluate, fitted, refusePeriod, type Term, typeOfField } from "../formula/term.ts";
import type { FieldShape, RecordShape } from "../shape.ts";
import { Failure } from "../values/failure.ts";
import { isNumeric, isWhole } from "../values/numbers.ts";
import { isList, type Value } from "../values/value.ts";
import { ShapeGraph, variantsOf } from "./shape-graph.ts";

export interface FieldFormula {
  readonly shape: RecordShape;
  readonly field: FieldShape;
  readonly readings: readonly Reading[];
  readonly evaluate: Evaluate;
}

function checkResult(value: Value, field: FieldShape): void {
  if (isList(value)) for (const item of value) checkResult(item, field);
  else if (field.type === "integer" && isNumeric(value) && !isWhole(value)) {
    throw new Failure("is not a whole number; use @round, @floor or @ceil");
  } else if (typeof value === "string" && field.vocabulary?.values.has(value) === false) {
    throw new Failure("is not one of the field's codes");
  }
}

function resultFor(term: Term, field: FieldShape): Evaluate {
  if (field.type === "any" && !field.multiple) return refusePeriod(term).evaluate;
  const wanted = typeOfField(field);
  const evaluate = fitted(refusePeriod(term), wanted);
  checkCodes(wanted, term);
  const { shape } = term.type;
  if (shape && wanted.shape && !variantsOf(wanted.shape).includes(shape)) {
    const sentence = `Expected ${wanted.shape.typeName} records, but these are ${shape.typeName} records.`;
    throw new Mistake(sentence, term.syntax.span);
  }
  return evaluate;
}

/** A result made of records reads everything in them. */
function readingsWithin({ type, syntax: { span } }: Term): Reading[] {
  const shapes = type.shape ? [...new ShapeGraph(type.shape).shapes] : [];
  return shapes.flatMap((shape) => [...shape.properties.values()].map((field) => ({ shape, field, span })));
}

/** Throws a `Mistake` at the first thing that is wrong. */
export function compileField(
  shape: RecordShape,
  field: FieldShape,
  nesting: Nesting,
  traced: boolean,
): FieldFormula {
  const syntax = parseFormula(field.expression ?? "");
  const readings: Reading[] = [];
  const term = checkTerm(syntax, { home: shape, nesting, items: [], readings, traced });
  const [result, steps] = [resultFor(term, field), sizeOf(syntax)];
  return {
    shape,
    field,
    readings: [...readings, ...readingsWithin(term)],
    evaluate: (frame, run) => {
      run.spend(steps);
      const value = result(frame, run);
      checkResult(value, field);
      return value;
    },
  };
}
