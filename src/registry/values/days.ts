/** A calendar day as people write it, to `YYYY-MM-DD`. */
import type { ColumnConventions, ColumnEvidence } from "./conventions.ts";
import type { DateFormat } from "./date-format.ts";
import { Misread } from "./misread.ts";
import { monthNumber } from "./words.ts";

export interface DayRules {
  readonly dateFormat?: DateFormat;
  readonly conventions: ColumnConventions;
  /** Counts what is seen, during the survey. */
  readonly evidence?: ColumnEvidence;
}

const NUMERIC = /^(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?$/;
const DAY_THEN_NAME =
  /^(\d{1,2})(?:st|nd|rd|th|er|º|°)?[-/. ]*(?:de |of )?(\p{L}+)[-/., ]*(?:del? )?(\d{2,4})$/iu;
const NAME_THEN_DAY = /^(\p{L}+)[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/., ]+(?:del? )?(\d{2,4})$/iu;
const YEAR_THEN_NAME = /^(\d{4})[-/. ]*(\p{L}+)[-/. ]*(\d{1,2})$/u;
const WEEKDAY =
  /^(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lunes|martes|miércoles|jueves|viernes|sábado|domingo),? +/iu;

export const NOT_A_DATE = new Misread("invalid_date", "is not a date with a day, a month and a year");
const NOT_REAL = new Misread("invalid_date", "is not a real date");
const NO_CENTURY = new Misread("ambiguous_date", "does not give its century; write the year in four digits");
const EITHER_ORDER = new Misread(
  "ambiguous_date",
  "could be day first or month first, and its column does not settle which; set date_format in the mapping",
);

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

function isoDay(year: string, month: number, day: number): string | Misread {
  const number = Number(year);
  if (number < 1000) return NO_CENTURY;
  const isLeapDay =
    month === 2 && day === 29 && number % 4 === 0 && (number % 100 !== 0 || number % 400 === 0);
  if (!isLeapDay && !(day >= 1 && day <= (DAYS_IN_MONTH[month - 1] ?? 0))) return NOT_REAL;
  return `${year}-${month < 10 ? "0" : ""}${month}-${day < 10 ? "0" : ""}${day}`;
}

function readYearLast(first: number, second: number, year: string, rules: DayRules): string | Misread {
  const { dateFormat, evidence } = rules;
  const dayFirst = isoDay(year, second, first);
  const monthFirst = isoDay(year, first, second);
  const fitsBoth = typeof dayFirst === "string" && typeof monthFirst === "string";
  if (evidence !== undefined) {
    if (fitsBoth) evidence.eitherOrder += first === second ? 0 : 1;
    else if (typeof dayFirst === "string") evidence.DMY += 1;
    else if (typeof monthFirst === "string") evidence.MDY += 1;
  }
  if (dateFormat?.order === "DMY" || dateFormat?.order === "MDY") {
    const day = dateFormat.order === "DMY" ? dayFirst : monthFirst;
    return day === NOT_REAL
      ? new Misread("invalid_date", `is not a real date as ${dateFormat.pattern}`)
      : day;
  }
  if (!fitsBoth || first === second) return typeof dayFirst === "string" ? dayFirst : monthFirst;
  const { order } = rules.conventions;
  if (order === undefined) return EITHER_ORDER;
  return order === "DMY" ? dayFirst : monthFirst;
}

function readNumeric(first: string, second: string, third: string, rules: DayRules): string | Misread {
  if (first.length === 4 && third.length <= 2) return isoDay(first, Number(second), Number(third));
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

function readNamedMonth(text: string): string | Misread {
  const dayFirst = DAY_THEN_NAME.exec(text)?.slice(1);
  const nameFirst = NAME_THEN_DAY.exec(text);
  const [day, name = "", year = ""] =
    dayFirst ??
    (nameFirst
      ? [nameFirst[2], nameFirst[1], nameFirst[3]]
      : YEAR_THEN_NAME.exec(text)?.slice(1).reverse()) ??
    [];
  const month = monthNumber(name);
  return month === undefined ? NOT_A_DATE : isoDay(year, month, Number(day));
}

export function readDay(text: string, rules: DayRules): string | Misread {
  const numeric = NUMERIC.exec(text);
  if (numeric !== null) return readNumeric(numeric[1] ?? "", numeric[3] ?? "", numeric[4] ?? "", rules);
  if (/^\d{8}$/.test(text)) return readEightDigits(text, rules);
  return readNamedMonth(text.replace(/\s+/g, " ").replace(WEEKDAY, ""));
}

/** Checks a day that the source itself holds as a date. */
export function readTypedDay(iso: string, { conventions, evidence }: DayRules): string | Misread {
  const [month, day] = [Number(iso.slice(5, 7)), Number(iso.slice(8, 10))];
  if (evidence !== undefined) {
    evidence.typedDates += 1;
    if (day > 12) evidence.typedLateDates += 1;
  }
  if (!conventions.halfConverted || day === month) return isoDay(iso.slice(0, 4), month, day);
  return new Misread(
    "suspect_date",
    "may have had its day and month swapped: a spreadsheet converted this column's dates up to the 12th and left the later ones as text; type it again as YYYY-MM-DD",
  );
}
