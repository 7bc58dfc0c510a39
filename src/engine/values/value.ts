/** What a formula computes with, and the only ways in which one kind of value is read as another. */
import { isJsonObject, type JsonObject } from "../../json.ts";
import { isIsoDate, isIsoDateTime } from "./dates.ts";
import { Failure } from "./failure.ts";
import { compareNumbers, decimalText, isNumeric, type Numeric, parseDecimal } from "./numbers.ts";

/** One date minus another. It keeps both ends, because years and months differ in length. */
export class Period {
  readonly from: string;
  readonly to: string;

  constructor(from: string, to: string) {
    this.from = from;
    this.to = to;
  }
}

export type Present = boolean | Numeric | string | Period | JsonObject | readonly Value[];
/** `undefined` is a missing value. */
export type Value = Present | undefined;

export interface ValueOfKind {
  number: Numeric;
  text: string;
  boolean: boolean;
  date: string;
  datetime: string;
  period: Period;
  record: JsonObject;
  /** Known only when the formula runs. */
  any: Present;
  /** The kind of `null` and of the items of `[]`. */
  null: Present;
}
export type Kind = keyof ValueOfKind;

export const isList = (value: Value): value is readonly Value[] => Array.isArray(value);
export const isRecord = (value: Value): value is JsonObject =>
  isJsonObject(value) && !isNumeric(value) && !(value instanceof Period);
export const isComplete = <T>(items: readonly (T | undefined)[]): items is readonly T[] =>
  !items.includes(undefined);
export const isDate = (value: Value): value is string => typeof value === "string" && isIsoDate(value);
const isDateTime = (value: Value): value is string => typeof value === "string" && isIsoDateTime(value);

function refuse(wanted: string): never {
  throw new Failure(`is not ${wanted}`);
}

function numberIn(value: Present): Numeric | undefined {
  if (typeof value === "string") return parseDecimal(value);
  return isNumeric(value) ? value : undefined;
}

function asText(value: Present): string {
  if (typeof value === "string" || typeof value === "boolean") return String(value);
  return isNumeric(value) ? decimalText(value) : refuse("text");
}

function asBoolean(value: Present): boolean {
  if (typeof value === "boolean") return value;
  const word = typeof value === "string" && value.length <= 5 ? value.toLowerCase() : "";
  return word === "true" || word === "false" ? word === "true" : refuse("true or false");
}

export const CONVERT: { readonly [K in Kind]: (value: Present) => ValueOfKind[K] } = {
  number: (value) => numberIn(value) ?? refuse("a plain decimal number"),
  text: asText,
  boolean: asBoolean,
  date: (value) => (isDate(value) ? value : refuse("a real date written YYYY-MM-DD")),
  datetime: (value) => (isDateTime(value) ? value : refuse("a date and time with its zone")),
  period: (value) => (value instanceof Period ? value : refuse("one date minus another")),
  record: (value) => (isRecord(value) ? value : refuse("a record")),
  any: (value) => value,
  null: (value) => value,
};

const compareTexts = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

function compareTimes(a: string, b: string): number {
  // Date keeps milliseconds only, and databases write microseconds.
  const finer = (time: string): number => Number(`0.${/\.\d{3}(\d+)/.exec(time)?.[1] ?? 0}`);
  return Date.parse(a) - Date.parse(b) || finer(a) - finer(b);
}

/** Text is never put in order by guess: "9" and "10", or two local dates, would come out wrong. */
function compareUntyped(a: Present, b: Present): number {
  const [first, second] = [numberIn(a), numberIn(b)];
  if (first !== undefined && second !== undefined) return compareNumbers(first, second);
  if (isDate(a) && isDate(b)) return compareTexts(a, b);
  if (isDateTime(a) && isDateTime(b)) return compareTimes(a, b);
  throw new Failure("orders values that are not all numbers or all dates; use @text to order text");
}

export type Order = (a: Present, b: Present) => number;

/** How values already known to be of a kind are ordered, if they can be. */
export function orderOf(kind: Kind): Order | undefined {
  if (kind === "number") return compareNumbers as Order;
  if (kind === "text" || kind === "date") return compareTexts as Order;
  if (kind === "datetime") return compareTimes as Order;
  return kind === "any" || kind === "null" ? compareUntyped : undefined;
}

function equalUntyped(a: Present, b: Present): boolean {
  if (isNumeric(a) || isNumeric(b)) return compareNumbers(CONVERT.number(a), CONVERT.number(b)) === 0;
  if (typeof a === "boolean" || typeof b === "boolean") return asBoolean(a) === asBoolean(b);
  return asText(a) === asText(b);
}

/** How values already known to be of a kind are found equal, if they can be. */
export function equalityOf(kind: Kind): ((a: Present, b: Present) => boolean) | undefined {
  if (kind === "text" || kind === "date" || kind === "boolean") return (a, b) => a === b;
  if (kind === "any" || kind === "null") return equalUntyped;
  const order = orderOf(kind);
  return order && ((a, b) => order(a, b) === 0);
}

const SHOWN_ITEMS = 10;
const SHOWN_CHARACTERS = 200;

/** A value as a trace shows it. */
export function showValue(value: Value): string {
  if (value === undefined) return "missing";
  if (value instanceof Period) return `${value.from} to ${value.to}`;
  if (isRecord(value)) return "a record";
  if (isList(value)) {
    const shown = value.slice(0, SHOWN_ITEMS).map(showValue);
    if (value.length > SHOWN_ITEMS) shown.push(`and ${value.length - SHOWN_ITEMS} more`);
    return `[${shown.join(", ")}]`;
  }
  if (typeof value !== "string") return asText(value);
  return JSON.stringify(value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value);
}
