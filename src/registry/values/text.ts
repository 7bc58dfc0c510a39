/** Cells as text, identifiers and keys. What a spreadsheet or a wrong encoding has changed is refused. */
import type { Cell, TypedCell } from "../../table/types.ts";
import { Misread } from "./misread.ts";
import { SHORTENED } from "./numbers.ts";
import { ruinOf } from "./ruined-text.ts";

const SCIENTIFIC = /^-?\d(?:[.,]\d+e\+?|e\+)\d+$/i;
const ERROR_TEXT =
  /^(?:#{3,}$|#N\/[AD]$|#¡?(?:VALUE|VALEUR|VALOR|REF|DIV\/0|NUM|NOMBRE|NULL?|NULO|SPILL|CALC)!|#¿?(?:NAME|NOM|NOMBRE)\?)/;
// Short ones, such as 2.0, may be meant.
const WHOLE_AS_DECIMAL = /^\d{4,}\.0$/;
const PLAIN_FORMAT = /^-?(?:0|[1-9][\d,]*)(?:\.\d+)?$/;

const ERROR_VALUE = new Misread("unusable_cell", "is a spreadsheet's error mark, not a value");
export const POINT_ZERO = new Misread(
  "ruined_number",
  'was exported as a number, which added ".0" and drops any leading zeros; export the column again as text',
);
const SHOWN_OTHERWISE = new Misread(
  "not_text",
  "is a number whose format shows other digits than it holds; type it again as text",
);

/** Why the cell holds no value of any type. */
export function unusable(cell: NonNullable<Cell>): Misread | undefined {
  if (typeof cell === "string")
    return cell.startsWith("#") && ERROR_TEXT.test(cell) ? ERROR_VALUE : undefined;
  return cell.kind === "error" ? new Misread("unusable_cell", cell.reason) : undefined;
}

const significant = (text: string): string => text.replace(/\D/g, "").replace(/^0+/, "");

function numberAsText({ digits, shown }: Extract<TypedCell, { kind: "number" }>): string | Misread {
  if (shown === undefined || SCIENTIFIC.test(shown)) return digits;
  if (PLAIN_FORMAT.test(shown))
    return Number(shown.replaceAll(",", "")) === Number(digits) ? digits : SHOWN_OTHERWISE;
  return significant(shown).endsWith(significant(digits)) ? shown : SHOWN_OTHERWISE;
}

/** One test in place of four, for most cells: ASCII with no `?`, that starts with a letter or has only digits. */
const BEYOND_SUSPICION = /^(?:[A-Za-z][ ->@-~]*|\d+)$/;

export function readText(cell: NonNullable<Cell>): string | Misread {
  if (typeof cell === "string") {
    if (BEYOND_SUSPICION.test(cell)) return cell;
    if (SCIENTIFIC.test(cell)) return SHORTENED;
    return unusable(cell) ?? ruinOf(cell) ?? (WHOLE_AS_DECIMAL.test(cell) ? POINT_ZERO : cell);
  }
  if (cell.kind === "number") return numberAsText(cell);
  if (cell.kind === "json")
    return new Misread("not_text", "is a list or an object, where one value is expected");
  const kind = cell.kind === "boolean" ? "true or false" : "a date";
  return (
    unusable(cell) ??
    new Misread(
      "not_text",
      `is stored as ${kind}, where text is expected; a spreadsheet may have converted it`,
    )
  );
}

/** The text of a cell that holds a code. */
export function codeText(cell: NonNullable<Cell>): string | Misread {
  return typeof cell !== "string" && cell.kind === "boolean" ? String(cell.value) : readText(cell);
}
