/** A checked part of a formula, and the rules for using one where a certain type is needed. */
import { didYouMean } from "../../suggest.ts";
import type { DataType, FieldShape, RecordShape } from "../shape.ts";
import { isIsoDate } from "../values/dates.ts";
import { Failure } from "../values/failure.ts";
import { CONVERT, isList, type Kind, type Present, type ValueOfKind } from "../values/value.ts";
import { printFormula } from "./print.ts";
import type { Frame, Run } from "./run.ts";
import { Mistake, type Syntax, type SyntaxOf } from "./syntax.ts";

export interface Type {
  /** Of the items, in a list. */
  readonly kind: Kind;
  readonly list: boolean;
  readonly shape?: RecordShape;
  readonly codes?: ReadonlyMap<string, unknown>;
}

export type Evaluate<T = Present> = (frame: Frame, run: Run) => T | undefined;

export interface Typed {
  readonly type: Type;
  readonly evaluate: Evaluate;
  /** The written texts that can be its value or its items, which are checked when the formula loads. */
  readonly texts?: readonly SyntaxOf<"text">[];
  /** Set after `list[]`, where a further `.name` reads each item. */
  readonly opened?: boolean;
}

export interface Term extends Typed {
  readonly syntax: Syntax;
}

const KIND_OF: Readonly<Record<DataType, Kind>> = {
  string: "text",
  uri: "text",
  integer: "number",
  decimal: "number",
  boolean: "boolean",
  date: "date",
  datetime: "datetime",
  concept: "record",
  geojson_geometry: "any",
  any: "any",
};

const WORDS: Readonly<Record<Kind, readonly [one: string, many: string]>> = {
  number: ["a number", "numbers"],
  text: ["text", "texts"],
  boolean: ["true or false", "true or false values"],
  date: ["a date", "dates"],
  datetime: ["a date and time", "dates with times"],
  period: ["a period", "periods"],
  record: ["a record", "records"],
  any: ["a single value", "values"],
  null: ["null", "nothing"],
};

export const single = (kind: Kind): Type => ({ kind, list: false });

export function typeOfField({ type, multiple, concept, vocabulary }: FieldShape): Type {
  const codes = KIND_OF[type] === "text" ? vocabulary?.values : undefined;
  return { kind: KIND_OF[type], list: multiple, shape: concept, codes };
}

export const describeType = ({ kind, list }: Type): string =>
  list ? `a list of ${WORDS[kind][1]}` : WORDS[kind][0];

function hintFor(found: Type, wanted: Type): string {
  if (found.list !== wanted.list) return "";
  if (found.kind === "period") return " Measure it with @years, @months or @days.";
  if (found.kind === "datetime") return " Take its date with @date.";
  if (found.kind === "text" && wanted.kind === "number") return " Convert it with @number.";
  return found.kind === "number" && wanted.kind === "text" ? " Convert it with @text." : "";
}

function mismatch({ type, syntax }: Term, wanted: Type): Mistake {
  const sentence = `Expected ${describeType(wanted)}, but this is ${describeType(type)}.`;
  return new Mistake(sentence + hintFor(type, wanted), syntax.span);
}

/** A period cannot be a formula's result, because JSON has no form for it. */
export function refusePeriod(term: Term): Term {
  if (term.type.kind === "period") throw mismatch(term, { ...term.type, kind: "number" });
  return term;
}

/** Names this part of the formula in a failure that has no place yet. */
export function placed<T>(syntax: Syntax, evaluate: Evaluate<T>): Evaluate<T> {
  return (frame, run) => {
    try {
      return evaluate(frame, run);
    } catch (error) {
      if (error instanceof Failure) error.place ??= printFormula(syntax);
      throw error;
    }
  };
}

const isTime = (kind: Kind): boolean => kind === "date" || kind === "datetime";
/** Whether only the run can tell if it is a list. */
const isUntyped = ({ kind, list }: Type): boolean => !list && (kind === "any" || kind === "null");

/** The conversion that each value needs, if any. Refuses a term that cannot be of the wanted type. */
function conversion(term: Term, wanted: Type): ((value: Present) => Present) | undefined {
  const [from, to] = [term.type.kind, wanted.kind];
  if (term.type.list !== wanted.list && !isUntyped(term.type)) throw mismatch(term, wanted);
  if (from === to || from === "null" || to === "any" || (isTime(from) && to === "text")) return undefined;
  if (!(from === "any" ? to !== "record" : from === "text" && isTime(to))) throw mismatch(term, wanted);
  for (const { value, span } of term.texts ?? []) {
    try {
      CONVERT[to](value);
    } catch (error) {
      throw error instanceof Failure ? new Mistake(`This ${error.clause}.`, span) : error;
    }
  }
  return CONVERT[to];
}

/** The term as one value of a kind. */
export function one<K extends Kind>(term: Term, kind: K): Evaluate<ValueOfKind[K]> {
  const convert = conversion(term, single(kind));
  const converted: Evaluate = (frame, run) => {
    const value = term.evaluate(frame, run);
    return value === undefined ? undefined : convert?.(value);
  };
  return (convert ? placed(term.syntax, converted) : term.evaluate) as Evaluate<ValueOfKind[K]>;
}

export type Items<K extends Kind> = readonly (ValueOfKind[K] | undefined)[];

/** The term as a list whose items are of a kind, or missing. */
export function many<K extends Kind>(term: Term, kind: K): Evaluate<Items<K>> {
  const convert = conversion(term, { kind, list: true });
  return placed(term.syntax, (frame, run) => {
    const items = term.evaluate(frame, run);
    if (items === undefined) return undefined;
    if (!isList(items)) throw new Failure("is not a list");
    run.spend(items.length);
    return (convert ? items.map((item) => (item === undefined ? item : convert(item))) : items) as Items<K>;
  });
}

export const fitted = (term: Term, { kind, list }: Type): Evaluate =>
  list ? many(term, kind) : one(term, kind);

/** Whether the term is written as dates, such as `'2026-01-01'`. */
export const spellsDates = ({ type, texts = [] }: Term): boolean =>
  type.kind === "text" && texts.length > 0 && texts.every(({ value }) => isIsoDate(value));

/** The kind in which the terms meet: that of a typed one, where text yields to a date. */
export function commonKind(terms: readonly Term[]): Kind {
  const typed = terms.filter(({ type }) => type.kind !== "any" && type.kind !== "null");
  const hasAny = terms.some(({ type }) => type.kind === "any");
  const [first] = typed;
  if (first === undefined) return hasAny ? "any" : "null";
  if (hasAny && typed.every(spellsDates)) return "date";
  const time = typed.find(({ type }) => isTime(type.kind));
  return (first.type.kind === "text" && time ? time : first).type.kind;
}

/** The type of a value that may come from any of the terms. */
export function commonType(terms: readonly Term[]): Type {
  const shape = terms.find(({ type }) => type.shape)?.type.shape;
  const other = terms.find(({ type }) => type.shape && type.shape !== shape);
  if (other) throw new Mistake("These records are of another kind than the first.", other.syntax.span);
  const unwritten = terms.filter(({ syntax }) => syntax.form !== "text" && syntax.form !== "null");
  const codes = unwritten[0]?.type.codes;
  const keepsCodes = unwritten.every(({ type }) => type.codes === codes);
  const written = textsOf(terms).map(({ value }): [string, unknown] => [value, undefined]);
  return {
    kind: commonKind(terms),
    list: terms.some(({ type }) => type.list),
    shape,
    codes: codes && keepsCodes ? new Map([...codes, ...written]) : undefined,
  };
}

export const textsOf = (terms: readonly Term[]): SyntaxOf<"text">[] =>
  terms.flatMap(({ texts }) => texts ?? []);

/** Refuses a written text that is not one of the type's codes: it would never match, and nobody would be told. */
export function checkCodes({ codes }: Type, { texts = [] }: Term): void {
  const stray = codes && texts.find(({ value }) => !codes.has(value));
  if (!codes || !stray) return;
  const sentence = `${JSON.stringify(stray.value)} is not one of the field's codes.`;
  throw new Mistake(sentence + didYouMean(stray.value, codes.keys()), stray.span);
}

/** A function of values that are all there. One that is missing makes the result missing. */
export function lift<T extends readonly unknown[]>(
  inputs: { readonly [I in keyof T]: Evaluate<T[I]> },
  compute: (values: T, run: Run) => Present | undefined,
): Evaluate {
  return (frame, run) => {
    const values: unknown[] = new Array(inputs.length);
    let isComplete = true;
    for (let index = 0; index < inputs.length; index++) {
      values[index] = inputs[index]?.(frame, run);
      if (values[index] === undefined) isComplete = false;
    }
    return isComplete ? compute(values as unknown as T, run) : undefined;
  };
}
