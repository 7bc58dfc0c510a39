/** A mapping's `date_format`. */
import type { DayOrder } from "./conventions.ts";
import { monthName } from "./words.ts";

export interface DateFormat {
  /** As written, without any time of day. */
  readonly pattern: string;
  readonly order: DayOrder | "YMD";
}

const TOKENS = /Y+|M+|D+/g;
const TIME_OF_DAY = /[ T]+h{1,2}:mm(:ss)?( ?a)?$/i;
const FORM = /^(YYYY|M{1,4}|D{1,2})[-/., ]*(M{1,4}|D{1,2})[-/., ]*(YYYY|M{1,4}|D{1,2})$/;
const ORDERS = ["DMY", "MDY", "YMD"] as const;

/** Nothing unless it has a day, a month and a four-digit year. */
export function parseDateFormat(text: string): DateFormat | undefined {
  const pattern = text.replace(TIME_OF_DAY, "").toUpperCase();
  const letters = FORM.test(pattern) ? pattern.replace(TOKENS, (token) => token.charAt(0)) : "";
  const order = ORDERS.find((known) => known === letters.replace(/[^YMD]/g, ""));
  return order === undefined ? undefined : { pattern, order };
}

export function formatDate(iso: string, { pattern }: DateFormat): string {
  return pattern.replace(TOKENS, (token) => {
    if (token === "YYYY") return iso.slice(0, 4);
    const digits = token.startsWith("M") ? iso.slice(5, 7) : iso.slice(8, 10);
    if (token.length <= 2) return token.length === 1 ? String(Number(digits)) : digits;
    return monthName(Number(digits)).slice(0, token.length === 3 ? 3 : undefined);
  });
}
