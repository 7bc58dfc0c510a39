/** One formula on its own, as in a mapping or `where`. */
import { ClaimsmithError } from "../../errors.ts";
import type { Json, JsonObject } from "../../json.ts";
import type { DataType, RecordShape } from "../shape.ts";
import { Failure } from "../values/failure.ts";
import type { Kind } from "../values/value.ts";
import { checkTerm } from "./check.ts";
import { parseFormula } from "./parse.ts";
import { Run } from "./run.ts";
import { Mistake, partsOf, type Syntax } from "./syntax.ts";
import { refusePeriod } from "./term.ts";
import { toJson } from "./to-json.ts";

export interface Formula {
  /** Every number is `decimal`. With `any`, only the result tells. */
  readonly type: DataType;
  readonly multiple: boolean;
  /** `undefined` is a missing result. Throws `formula_failed`, with no value in the message. */
  evaluate(record: JsonObject, today: string): Json | undefined;
}

const DATA_TYPE_OF: Readonly<Record<Kind, DataType>> = {
  number: "decimal",
  text: "string",
  boolean: "boolean",
  date: "date",
  datetime: "datetime",
  record: "concept",
  period: "any",
  any: "any",
  null: "any",
};

function withSyntax<T>(source: string, use: (syntax: Syntax) => T): T {
  try {
    return use(parseFormula(source));
  } catch (error) {
    throw error instanceof Mistake ? new ClaimsmithError("invalid_formula", error.describe(source)) : error;
  }
}

/** Compiles a formula over records of `shape`. Throws `invalid_formula`, with a caret under the place. */
export function compileFormula(source: string, shape: RecordShape): Formula {
  const { type, evaluate } = withSyntax(source, (syntax) =>
    refusePeriod(checkTerm(syntax, { home: shape, items: [], readings: [], traced: false })),
  );
  return {
    type: DATA_TYPE_OF[type.kind],
    multiple: type.list,
    evaluate: (record, today) => {
      const run = new Run(today);
      try {
        return toJson(evaluate({ value: record, shape }, run), run);
      } catch (error) {
        throw error instanceof Failure ? new ClaimsmithError("formula_failed", error.message) : error;
      }
    },
  };
}

const ITEM_FUNCTIONS: ReadonlySet<string> = new Set(["any", "every", "count", "filter", "sort"]);

function namesIn(syntax: Syntax, inItem: boolean): string[] {
  if (syntax.form === "name") return syntax.local && inItem ? [] : [syntax.name];
  const looksAtItems = syntax.form === "call" && ITEM_FUNCTIONS.has(syntax.name);
  return partsOf(syntax).flatMap((part, index) => namesIn(part, inItem || (looksAtItems && index > 0)));
}

/** The first step of each reference, once each, so that a caller can build the shape. */
export function formulaNames(source: string): string[] {
  return [...new Set(withSyntax(source, (syntax) => namesIn(syntax, false)))];
}
