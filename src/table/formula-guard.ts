// Text that already starts with apostrophes gets one more, so that taking one off is always right.
const LOOKS_LIKE_FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** Puts an apostrophe before text that a spreadsheet would run. */
export function guardFormula(text: string): string {
  return LOOKS_LIKE_FORMULA.test(text) ? `'${text}` : text;
}

/** Workbooks need this too: a guarded CSV file keeps its apostrophes when a spreadsheet saves it as one. */
export function unguardFormula(text: string): string {
  return text.startsWith("'") && LOOKS_LIKE_FORMULA.test(text) ? text.slice(1) : text;
}
