/** Months, and yes and no, in English, French and Spanish. */

/** The English name comes first. French `jui` is left out: it starts both June and July. */
const MONTH_NAMES = [
  "January jan janvier janv enero ene",
  "February feb fevrier fevr fev febrero",
  "March mar mars marzo mzo",
  "April apr avril avr abril abr",
  "May mai mayo",
  "June jun juin junio",
  "July jul juillet juil juill julio",
  "August aug aout aou agosto ago",
  "September sep sept septembre septiembre setiembre set",
  "October oct octobre octubre",
  "November nov novembre noviembre",
  "December dec decembre diciembre dic",
].map((names) => names.split(" "));

const MONTHS = new Map(
  MONTH_NAMES.flatMap((names, index) => names.map((name) => [name.toLowerCase(), index + 1] as const)),
);

const YES_NO = new Map([
  ...["true", "t", "yes", "y", "1", "vrai", "oui", "verdadero", "si"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0", "faux", "non", "falso"].map((word) => [word, false] as const),
]);

/** In lower case, and without the accents of Latin letters. */
export function unaccented(text: string): string {
  return text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");
}

export function monthNumber(word: string): number | undefined {
  return MONTHS.get(unaccented(word));
}

export function monthName(month: number): string {
  return MONTH_NAMES[month - 1]?.[0] ?? "";
}

export function yesOrNo(word: string): boolean | undefined {
  return YES_NO.get(word) ?? YES_NO.get(unaccented(word));
}
