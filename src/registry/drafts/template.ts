/** A data-entry workbook that is read back with no mapping. */
import ExcelJS from "exceljs";
import { columnLetters } from "../../table/cells.ts";
import { Coder } from "../../vocab/codes/coder.ts";
import type { Property, Text } from "../../vocab/types.ts";
import { type ClaimPath, isDerived, ownPaths, pathText } from "../mapping/claim-paths.ts";
import { foldName } from "../mapping/columns.ts";
import { createHeaderMatcher, KEY_HEADER } from "../mapping/headers.ts";
import { type Entry, entryClaims } from "./entry-claims.ts";

interface TemplateColumn {
  readonly header: string;
  readonly note: string;
  readonly required: boolean;
  readonly numFmt: string;
  readonly choices?: readonly string[];
}

/** exceljs has this, but its typings leave it out. */
interface ValidatedSheet extends ExcelJS.Worksheet {
  readonly dataValidations: { add(range: string, rule: ExcelJS.DataValidation): void };
}

const ITEMS_PER_LIST = 2;
/** exceljs walks every cell of a validated range as it writes. */
const DROPDOWN_ROWS = 10_000;
const TEXT = "@";
const NUMBER_FORMATS: Readonly<Record<string, string>> = {
  date: "yyyy-mm-dd",
  integer: "General",
  decimal: "General",
};
const HINTS: Readonly<Record<string, string>> = {
  date: "A date, as YYYY-MM-DD.",
  datetime: "A time with its offset, as 2026-03-01T09:00:00+01:00.",
  integer: "A whole number.",
  decimal: "A number.",
  uri: "A full address (URI).",
  concept: "The full address (URI) of the record.",
  geojson_geometry: "A GeoJSON geometry.",
};
const YES_NO: Readonly<Record<string, readonly string[]>> = { fr: ["oui", "non"], es: ["sí", "no"] };

const worded = (text: Text, language: string): string | undefined =>
  text[language] ?? text.en ?? Object.values(text)[0];

/** Each value's label where that reads back as the value, and else its code. */
function choicesOf(property: Property, language: string): readonly string[] | undefined {
  if (property.type === "boolean") return YES_NO[language] ?? ["yes", "no"];
  const coder = Coder.of(property, undefined);
  const values = [...(property.vocabulary?.values.values() ?? [])].filter(({ deprecated }) => !deprecated);
  if (coder === undefined || values.length === 0) return undefined;
  return values.map(({ code, label }) => {
    const text = worded(label, language)?.trim() ?? code;
    const back = coder.readLoosely(text);
    return back.outcome === "mapped" && back.value === code ? text : code;
  });
}

/** A list of records, or of codes, gets columns for its first items. */
function spreadList(path: ClaimPath): ClaimPath[] {
  const { property } = path.last;
  if (!property?.multiple) return [path];
  const members = (property.concept?.abstract === false ? ownPaths(property.concept) : []).filter(
    (member) => !isDerived(member) && !member.last.property?.multiple && !member.last.property?.concept,
  );
  return Array.from({ length: ITEMS_PER_LIST }, (_, index) => ({ ...path.last, index })).flatMap(
    (item): ClaimPath[] =>
      members.length === 0
        ? [{ ...path, last: item }]
        : members.map(({ last }) => ({ parents: [...path.parents, item], last })),
  );
}

function templateColumns(entry: Entry, language: string): TemplateColumn[] {
  const match = createHeaderMatcher(entry.concept);
  const columns = entryClaims(entry)
    .flatMap(spreadList)
    .flatMap((path): TemplateColumn[] => {
      const { property } = path.last;
      if (property === undefined) return [];
      const label = worded(property.label, language) ?? property.name;
      const [meant, other] = match(label).paths;
      const readsBack =
        meant !== undefined &&
        other === undefined &&
        pathText(meant) === pathText(path) &&
        foldName(label) !== KEY_HEADER;
      const required = property.required && path.parents.every((step) => step.index === undefined);
      const note = [
        `${label} (${pathText(path)})`,
        worded(property.definition, language)?.trim(),
        HINTS[property.type],
        required ? "Required." : undefined,
      ];
      return [
        {
          header: readsBack ? label : pathText(path),
          note: note.filter(Boolean).join("\n"),
          required,
          numFmt: NUMBER_FORMATS[property.type] ?? TEXT,
          choices: choicesOf(property, language),
        },
      ];
    });
  const key = {
    header: KEY_HEADER,
    note: "The record's key: different in every row.\nRequired.",
    required: true,
    numFmt: TEXT,
  };
  return [key, ...columns.filter(({ header }) => header !== KEY_HEADER)];
}

/** The bytes of the workbook. Dropdowns draw on a hidden sheet, since an inline list is limited to 255 characters. */
export async function buildTemplate(entry: Entry, language: string): Promise<Uint8Array> {
  const workbook = new ExcelJS.Workbook();
  const sheet = workbook.addWorksheet("Records", {
    views: [{ state: "frozen", ySplit: 1 }],
  }) as ValidatedSheet;
  const lists = workbook.addWorksheet("Lists", { state: "hidden" });
  let listCount = 0;
  for (const [index, { header, note, required, numFmt, choices }] of templateColumns(
    entry,
    language,
  ).entries()) {
    Object.assign(sheet.getColumn(index + 1), { numFmt, width: Math.max(16, header.length + 3) });
    const cell = sheet.getCell(1, index + 1);
    cell.value = header;
    cell.note = note;
    cell.style = {
      numFmt: TEXT,
      font: { bold: true },
      fill: { type: "pattern", pattern: "solid", fgColor: { argb: required ? "FFFFE699" : "FFE7E6E6" } },
    };
    if (choices === undefined) continue;
    const [from, to] = [columnLetters(listCount++), columnLetters(index)];
    lists.getColumn(from).values = [...choices];
    sheet.dataValidations.add(`${to}2:${to}${DROPDOWN_ROWS + 1}`, {
      type: "list",
      allowBlank: true,
      showErrorMessage: true,
      error: "Choose a value from the list.",
      formulae: [`Lists!$${from}$1:$${from}$${choices.length}`],
    });
  }
  return new Uint8Array(await workbook.xlsx.writeBuffer());
}
