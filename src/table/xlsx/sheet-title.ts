const TITLE_LENGTH = 31;
/** Excel keeps this one for itself. */
const RESERVED = "history";

/** The nearest name that a spreadsheet allows for a sheet, numbered if it is among `taken`. */
export function sheetTitle(wanted: string, taken: readonly string[]): string {
  const allowed = wanted
    .replace(/[\\/?*[\]:'\p{Cc}]/gu, " ")
    .slice(0, TITLE_LENGTH)
    .trim();
  const stem = allowed === "" || allowed.toLowerCase() === RESERVED ? "Records" : allowed;
  let title = stem;
  for (let number = 2; taken.some((other) => other.toLowerCase() === title.toLowerCase()); number++)
    title = `${stem.slice(0, TITLE_LENGTH - ` ${number}`.length)} ${number}`;
  return title;
}
