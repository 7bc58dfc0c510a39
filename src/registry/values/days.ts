/** A calendar day as people write it, to `YYYY-MM-DD`. */
import { daysInMonth, digitsAt, yearOf } from "../../engine/values/dates.ts";
import { Calendar, type CalendarName, CONVERTED_YEARS, withoutEra } from "./calendars.ts";
import type { ColumnConventions, ColumnEvidence } from "./conventions.ts";
import type { DateFormat } from "./date-format.ts";
import { Misread } from "./misread.ts";
import { monthNumber } from "./words.ts";

export interface DayRules {
  readonly dateFormat?: DateFormat;
  readonly calendar?: CalendarName;
  /** The date may be Gregorian in spite of `calendar`, and is read only if its year settles that. */
  readonly mayBeGregorian?: boolean;
  readonly conventions: ColumnConventions;
  /** Counts what is seen, during the profile. */
  readonly evidence?: ColumnEvidence;
}

const NUMERIC = /^(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?$/;
const DAY_THEN_NAME =
  /^(?<day>\d{1,2})(?:st|nd|rd|th|er|º|°)?[-/. ]*(?:de |of )?(?<name>\p{L}+)[-/., ]*(?:del? )?(?<year>\d{2,4})$/iu;
const NAME_THEN_DAY =
  /^(?<name>\p{L}+)[-/. ]*(?<day>\d{1,2})(?:st|nd|rd|th)?[-/., ]+(?:del? )?(?<year>\d{2,4})$/iu;
const YEAR_THEN_NAME = /^(?<year>\d{4})[-/. ]*(?<name>\p{L}+)[-/. ]*(?<day>\d{1,2})$/u;
/** Other calendars have month names of several words, some with a numeral: `Rabiʻ II`. */
const DAY_THEN_WORDS = /^(?<day>\d{1,2})[-/., ]+(?<name>\D+?)[-/., ]+(?<year>\d{2,4})$/;
const WORDS_THEN_DAY = /^(?<name>\D+?) (?<day>\d{1,2}),? (?<year>\d{2,4})$/;
const WEEKDAY =
  /^(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lunes|martes|miércoles|jueves|viernes|sábado|domingo|(?:segunda|terça|quarta|quinta|sexta)-feira),? +/iu;

export const NOT_A_DATE = new Misread("invalid_date", "is not a date with a day, a month and a year");
const NOT_REAL = new Misread("invalid_date", "is not a real date");
const THIRTEENTH_MONTH =
  "; if 13 is the last month of the Ethiopian or Coptic year, set calendar in the mapping";
const YEAR_ALONE = new Misread(
  "invalid_date",
  "is what a spreadsheet makes of a year alone, typed in a date cell; if that day is meant, type it as text",
);
const NO_CENTURY = new Misread("ambiguous_date", "does not give its century; write the year in four digits");
const EITHER_ORDER = new Misread(
  "ambiguous_date",
  "could be day first or month first, and its column does not settle which; set date_format in the mapping",
);

/** Day 0 or 1 of some program, which fills the place of an unknown date. */
const STAND_IN = /^(?:1899-12-3[01]|\d{4}-01-01)$/;

/** `-MM-DD` by month and day, since writing it anew took most of the time of reading a date. */
const ENDINGS = Array.from({ length: 13 }, (_, month) =>
  Array.from({ length: 32 }, (_, day) => `-${month < 10 ? "0" : ""}${month}-${day < 10 ? "0" : ""}${day}`),
);

function gregorianDay(yearText: string, month: number, day: number): string | Misread {
  const year = yearText.length === 4 ? yearOf(yearText) : Number(yearText);
  if (!(year >= 1000)) return NO_CENTURY;
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month))) return NOT_REAL;
  return yearText + ENDINGS[month]?.[day];
}

function isoDay(yearText: string, month: number, day: number, rules: DayRules): string | Misread {
  if (rules.calendar === undefined) return gregorianDay(yearText, month, day);
  const year = Number(yearText);
  if (year < 1000) return NO_CENTURY;
  const calendar = Calendar.named(rules.calendar);
  if (rules.mayBeGregorian && year >= CONVERTED_YEARS.first && year <= CONVERTED_YEARS.last) {
    if (!calendar.hasYear(year)) return gregorianDay(yearText, month, day);
    return new Misread(
      "ambiguous_date",
      `could be Gregorian or ${calendar.name}, since it is a date cell, a time stamp or a constant; give this field "calendar: gregory" if it is Gregorian, or else write it as plain text under "calendar: ${calendar.name}"`,
    );
  }
  if (!calendar.hasYear(year)) {
    return new Misread(
      "invalid_date",
      `has a year that is too early or too late for the ${calendar.name} calendar; if it is Gregorian, give this field "calendar: gregory"`,
    );
  }
  return (
    calendar.toGregorian({ year, month, day }) ??
    new Misread("invalid_date", `is not a real date in the ${calendar.name} calendar`)
  );
}

function readYearLast(first: number, second: number, year: string, rules: DayRules): string | Misread {
  const { dateFormat, evidence } = rules;
  const dayFirst = isoDay(year, second, first, rules);
  const monthFirst = isoDay(year, first, second, rules);
  const fitsBoth = typeof dayFirst === "string" && typeof monthFirst === "string";
  if (evidence !== undefined) {
    if (fitsBoth) evidence.eitherOrder += first === second ? 0 : 1;
    else if (typeof dayFirst === "string") evidence.DMY += 1;
    else if (typeof monthFirst === "string") evidence.MDY += 1;
  }
  if (dateFormat?.order === "DMY" || dateFormat?.order === "MDY") {
    const day = dateFormat.order === "DMY" ? dayFirst : monthFirst;
    if (day !== NOT_REAL) return day;
    const isPagume = dateFormat.order === "DMY" && second === 13 && first <= 6;
    return new Misread(
      "invalid_date",
      `is not a real date as ${dateFormat.pattern}${isPagume ? THIRTEENTH_MONTH : ""}`,
    );
  }
  if (!fitsBoth || first === second) return typeof dayFirst === "string" ? dayFirst : monthFirst;
  const { order } = rules.conventions;
  if (order === undefined) return EITHER_ORDER;
  return order === "DMY" ? dayFirst : monthFirst;
}

function readNumeric(first: string, second: string, third: string, rules: DayRules): string | Misread {
  if (first.length === 4 && third.length <= 2) return isoDay(first, Number(second), Number(third), rules);
  return first.length > 2 ? NOT_A_DATE : readYearLast(Number(first), Number(second), third, rules);
}

function readEightDigits(text: string, rules: DayRules): string | Misread {
  if (/^(DDMM|MMDD)YYYY$/.test(rules.dateFormat?.pattern ?? "")) {
    return readNumeric(text.slice(0, 2), text.slice(2, 4), text.slice(4), rules);
  }
  // With the year last, a real YYYYMMDD would fall before 1232, so the two cannot be confused.
  const day = readNumeric(text.slice(0, 4), text.slice(4, 6), text.slice(6), rules);
  if (typeof day === "string" && /^(18|19|20|21)/.test(day)) return day;
  return new Misread(
    "invalid_date",
    "is not a real date as YYYYMMDD; for another order, set date_format in the mapping",
  );
}

function readNamedMonth(text: string, rules: DayRules): string | Misread {
  const match = DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text) ?? YEAR_THEN_NAME.exec(text);
  const { day, name = "", year = "" } = match?.groups ?? {};
  const month = monthNumber(name);
  return month === undefined ? NOT_A_DATE : isoDay(year, month, Number(day), rules);
}

function readOwnMonth(text: string, calendar: CalendarName, rules: DayRules): string | Misread {
  const match = DAY_THEN_WORDS.exec(text) ?? WORDS_THEN_DAY.exec(text);
  const { day, name = "", year = "" } = match?.groups ?? {};
  const month = Calendar.named(calendar).monthNumber(name);
  if (month !== undefined) return isoDay(year, month, Number(day), { ...rules, mayBeGregorian: false });
  // Only the Buddhist calendar has the Gregorian months.
  if (calendar === "buddhist") return readNamedMonth(text, rules);
  return new Misread(
    "invalid_date",
    `is not a date with a day, a month of the ${calendar} calendar and a year`,
  );
}

/** `YYYY-MM-DD` and `DD/MM/YYYY`, which nearly every date is, with no pattern to run. Nothing for other text. */
export function readPlainDay(text: string, rules: DayRules): string | Misread | undefined {
  if (text.length !== 10) return undefined;
  if (text[4] === "-" && text[7] === "-") {
    const month = digitsAt(text, 5, 7);
    const day = digitsAt(text, 8, 10);
    return Number.isNaN(digitsAt(text, 0, 4) + month + day)
      ? undefined
      : isoDay(text.slice(0, 4), month, day, rules);
  }
  if (text[2] !== "/" || text[5] !== "/") return undefined;
  const first = digitsAt(text, 0, 2);
  const second = digitsAt(text, 3, 5);
  return Number.isNaN(first + second + digitsAt(text, 6, 10))
    ? undefined
    : readYearLast(first, second, text.slice(6), rules);
}

export function readDay(written: string, rules: DayRules): string | Misread {
  const { calendar } = rules;
  const text = calendar === undefined ? written : withoutEra(written);
  const numeric = NUMERIC.exec(text);
  if (numeric !== null) return readNumeric(numeric[1] ?? "", numeric[3] ?? "", numeric[4] ?? "", rules);
  if (/^\d{8}$/.test(text)) return readEightDigits(text, rules);
  const words = text.replace(/\s+/g, " ").replace(WEEKDAY, "");
  return calendar === undefined ? readNamedMonth(words, rules) : readOwnMonth(words, calendar, rules);
}

/** Checks a day that the source itself holds as a date. */
export function readTypedDay(iso: string, mayBeYear: boolean, rules: DayRules): string | Misread {
  const { conventions, evidence } = rules;
  const [month, day] = [Number(iso.slice(5, 7)), Number(iso.slice(8, 10))];
  if (evidence !== undefined) {
    evidence.typedDates += 1;
    if (day > 12) evidence.typedLateDates += 1;
    if (iso < "1920" && !mayBeYear && !STAND_IN.test(iso)) evidence.typedOldDates += 1;
  }
  if (mayBeYear && !conventions.isHistorical) return YEAR_ALONE;
  if (conventions.halfConverted && day !== month) {
    return new Misread(
      "suspect_date",
      "may have had its day and month swapped: a spreadsheet converted this column's dates up to the 12th and left the later ones as text; type it again as YYYY-MM-DD",
    );
  }
  const unsure = rules.calendar === undefined ? rules : { ...rules, mayBeGregorian: true };
  return isoDay(iso.slice(0, 4), month, day, unsure);
}
