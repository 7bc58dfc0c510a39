// Text that already starts with apostrophes gets one more, so that taking one off is always right.
const LOOKS_LIKE_FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const EXCEL_TEXT_FORMULA = /^="([^"]*)"$/;

/** Puts an apostrophe before text that a spreadsheet would run. */
export function guardFormula(text: string): string {
  return LOOKS_LIKE_FORMULA.test(text) ? `'${text}` : text;
}

/** Undoes `guardFormula`, and the `="00731"` with which exports keep leading zeros. */
export function unguardFormula(field: string): string {
  if (field.startsWith("'")) return LOOKS_LIKE_FORMULA.test(field) ? field.slice(1) : field;
  return field.startsWith("=") ? (EXCEL_TEXT_FORMULA.exec(field)?.[1] ?? field) : field;
}
