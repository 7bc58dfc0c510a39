/** Decimal arithmetic. Whole numbers take a fast path that never builds a Decimal. */
import { Decimal } from "decimal.js";
import { Failure } from "./failure.ts";

/** A JavaScript number stands for the decimal that it prints as, so 0.1 is exactly a tenth. */
export type Numeric = number | Decimal;

/** Work is done in ten digits more than are trusted, so that `10 / 3 * 3` equals 10. */
export const TRUSTED_DIGITS = 40;
const Exact = Decimal.clone({
  defaults: true,
  precision: TRUSTED_DIGITS + 10,
  maxE: 1000,
  minE: -1000,
});

export const PI: Numeric = new Exact("3.1415926535897932384626433832795028841971693993751");
const PLAIN_DECIMAL = /^[+-]?\d+(?:\.\d+)?$/;
const DIGITS_IN_ANY_DOUBLE = 15;
const LARGEST_ROUNDING = new Exact("0.000001");

export const isNumeric = (value: unknown): value is Numeric =>
  typeof value === "number" || (typeof value === "object" && value instanceof Exact);
const isSmallWhole = (value: Numeric): value is number => Number.isSafeInteger(value);
const exact = (value: Numeric): Decimal => (typeof value === "number" ? new Exact(value) : value);
const trusted = (value: Numeric): Decimal =>
  typeof value === "number" ? new Exact(value) : value.toSignificantDigits(TRUSTED_DIGITS);

function finite(result: Decimal): Decimal {
  if (result.isNaN()) throw new Failure("is not a real number");
  if (!result.isFinite()) throw new Failure("is too large");
  return result;
}

/** Reads `-12.50`. Exponents, separators, and more digits than are trusted give nothing. */
export function parseDecimal(text: string): Numeric | undefined {
  if (!PLAIN_DECIMAL.test(text)) return undefined;
  if (text.length <= DIGITS_IN_ANY_DOUBLE) return Number(text);
  return text.replace(/\D/g, "").length <= TRUSTED_DIGITS ? new Exact(text) : undefined;
}

export const decimalText = (value: Numeric): string =>
  isSmallWhole(value) ? String(value) : trusted(value).toFixed();

export function compareNumbers(a: Numeric, b: Numeric): number {
  return typeof a === "number" && typeof b === "number" ? a - b : trusted(a).comparedTo(trusted(b));
}

export const negate = (value: Numeric): Numeric => (typeof value === "number" ? 0 - value : value.negated());
export const absolute = (value: Numeric): Numeric => (compareNumbers(value, 0) < 0 ? negate(value) : value);

export function add(a: Numeric, b: Numeric): Numeric {
  if (isSmallWhole(a) && isSmallWhole(b) && isSmallWhole(a + b)) return a + b;
  const first = exact(a);
  const sum = finite(first.plus(b));
  // When the trusted digits cancel, what is left is only the rounding of an earlier division.
  return sum.e < first.e - TRUSTED_DIGITS ? 0 : sum;
}

export const subtract = (a: Numeric, b: Numeric): Numeric => add(a, negate(b));

export function multiply(a: Numeric, b: Numeric): Numeric {
  if (isSmallWhole(a) && isSmallWhole(b) && isSmallWhole(a * b)) return a * b;
  return finite(exact(a).times(b));
}

function refuseZero(divisor: Numeric): void {
  if (compareNumbers(divisor, 0) === 0) throw new Failure("divides by zero");
}

export function divide(a: Numeric, b: Numeric): Numeric {
  refuseZero(b);
  if (isSmallWhole(a) && isSmallWhole(b) && a % b === 0) return a / b;
  return finite(exact(a).dividedBy(b));
}

/** Has the sign of `a`. */
export function remainder(a: Numeric, b: Numeric): Numeric {
  refuseZero(b);
  return isSmallWhole(a) && isSmallWhole(b) ? a % b : finite(trusted(a).modulo(trusted(b)));
}

export function power(base: Numeric, exponent: Numeric): Numeric {
  if (compareNumbers(exponent, 0) < 0) refuseZero(base);
  return finite(exact(base).toPower(trusted(exponent)));
}

export const squareRoot = (value: Numeric): Numeric => finite(exact(value).squareRoot());
export const floor = (value: Numeric): Numeric => (isSmallWhole(value) ? value : trusted(value).floor());
export const ceiling = (value: Numeric): Numeric => (isSmallWhole(value) ? value : trusted(value).ceil());

/** Halves go away from zero. Negative places round to tens, hundreds and so on. */
export function round(value: Numeric, places: number): Numeric {
  if (Math.abs(places) > TRUSTED_DIGITS) throw new Failure(`rounds to more than ${TRUSTED_DIGITS} places`);
  if (places >= 0 && isSmallWhole(value)) return value;
  return trusted(value).toNearest(`1e${-places}`, Decimal.ROUND_HALF_UP);
}

export const isWhole = (value: Numeric): boolean =>
  typeof value === "number" ? Number.isInteger(value) : trusted(value).isInteger();

/** A count or a position. */
export function toWhole(value: Numeric): number {
  if (!isWhole(value)) throw new Failure("needs a whole number");
  return toJsonNumber(value);
}

/** The nearest JSON number, unless that would move the value by a millionth or more. */
export function toJsonNumber(value: Numeric): number {
  const nearest = typeof value === "number" ? value : trusted(value).toNumber();
  if (Math.abs(nearest) > Number.MAX_SAFE_INTEGER) throw new Failure("is too large for a JSON number");
  if (typeof value !== "number" && value.minus(nearest).abs().gte(LARGEST_ROUNDING)) {
    throw new Failure("has more digits than a JSON number holds; use @round or @text");
  }
  // JSON has no negative zero.
  return nearest === 0 ? 0 : nearest;
}
