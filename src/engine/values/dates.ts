/** Dates as ISO 8601 text, on the Gregorian calendar. Nothing here reads the machine's clock or zone. */
import { invalidArgument } from "../../errors.ts";

const TIME = /^T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;
const DURATION =
  /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/;
const DAY_MILLISECONDS = 86_400_000;
const ZERO = "0".charCodeAt(0);

/** The number that is written there, or NaN unless it is all ASCII digits. */
export function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < end; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (!(digit >= 0 && digit <= 9)) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

export const yearOf = (date: string): number => digitsAt(date, 0, 4);
export const monthOf = (date: string): number => digitsAt(date, 5, 7);
export const dayOf = (date: string): number => digitsAt(date, 8, 10);

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Whether the text is `YYYY-MM-DD` and names a day that exists. */
export function isIsoDate(text: string): boolean {
  if (text.length !== 10 || text[4] !== "-" || text[7] !== "-") return false;
  const year = yearOf(text);
  const month = monthOf(text);
  const day = dayOf(text);
  return year >= 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** RFC 3339 with seconds and a zone, in capitals and with no leap second, which XML Schema accepts too. */
export function isIsoDateTime(text: string): boolean {
  return isIsoDate(text.slice(0, 10)) && TIME.test(text.slice(10));
}

/** Whole calendar months from one date to a later one. A day that a month lacks falls on the 1st of the next. */
export function monthsBetween(from: string, to: string): number {
  const months = (yearOf(to) - yearOf(from)) * 12 + monthOf(to) - monthOf(from);
  return dayOf(to) < dayOf(from) ? months - 1 : months;
}

export function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MILLISECONDS;
}

/** The date some days later, or nothing outside the years 0000 to 9999. */
export function addDays(date: string, days: number): string | undefined {
  const moved = new Date(Date.parse(date) + days * DAY_MILLISECONDS);
  const year = moved.getUTCFullYear();
  return year >= 0 && year <= 9999 ? moved.toISOString().slice(0, 10) : undefined;
}

const calendars = new Map<string, Intl.DateTimeFormat>();

function calendarOf(timeZone: string): Intl.DateTimeFormat {
  const calendar =
    calendars.get(timeZone) ??
    new Intl.DateTimeFormat("en-US", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  calendars.set(timeZone, calendar);
  return calendar;
}

/** Whether the name is an IANA zone. Offsets are refused, because only some Node versions take them. */
export function isTimezone(name: string): boolean {
  if (name === "UTC") return true;
  try {
    calendarOf(name);
    return /^[A-Za-z]/.test(name);
  } catch {
    return false;
  }
}

/** The date, as `YYYY-MM-DD`, that the zone's calendar shows at that time. */
export function dateIn(time: Date, timezone: string): string {
  // Intl takes tens of milliseconds to start, and most models are in UTC.
  if (timezone === "UTC") return time.toISOString().slice(0, 10);
  const parts = calendarOf(timezone).formatToParts(time);
  const part = (type: string): string => parts.find((each) => each.type === type)?.value ?? "";
  return `${part("year").padStart(4, "0")}-${part("month")}-${part("day")}`;
}

/** Whether the text is an ISO 8601 duration above zero, in whole units of up to nine digits. */
export function isDuration(text: string): boolean {
  return DURATION.test(text) && /[1-9]/.test(text) && !/\d{10}/.test(text);
}

/** Adds by the UTC calendar. A month after 31 January is the last day of February. */
export function addDuration(time: Date, duration: string): Date {
  const match = DURATION.exec(duration);
  if (match === null) {
    throw invalidArgument(`"${duration}" is not an ISO 8601 duration such as P1Y.`);
  }
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = match
    .slice(1)
    .map((digits) => Number(digits ?? 0));
  const moved = new Date(time);
  moved.setUTCFullYear(time.getUTCFullYear() + years, time.getUTCMonth() + months, 1);
  const day = Math.min(time.getUTCDate(), daysInMonth(moved.getUTCFullYear(), moved.getUTCMonth() + 1));
  moved.setUTCDate(day + weeks * 7 + days);
  const end = new Date(moved.getTime() + ((hours * 60 + minutes) * 60 + seconds) * 1000);
  if (Number.isNaN(end.getTime()) || end.getUTCFullYear() > 9999) {
    throw invalidArgument(`The duration ${duration} ends after the year 9999.`);
  }
  return end;
}
