/** The text of a suggested mapping file. It quotes headers, codes and marks for no value, and no other value. */
import { dateIn } from "../../engine/values/dates.ts";
import type { Model } from "../../vocab/model.ts";
import { overlap, pathText } from "../mapping/claim-paths.ts";
import { foldName } from "../mapping/columns.ts";
import { HOLDER_KEY_HEADER } from "../mapping/headers.ts";
import { type ColumnSample, isCoded } from "./column-sample.ts";
import { entryClaims } from "./entry-claims.ts";
import { lineOn, UNSURE, yamlText } from "./lines.ts";
import { matchColumns } from "./match-columns.ts";
import { type SampleOptions, sampleSource } from "./sample-source.ts";
import { suggestSystem } from "./suggest-codes.ts";
import { suggestEmpty, withoutMarks } from "./suggest-empty.ts";
import { fieldLines, type PropertyMatch } from "./suggest-fields.ts";
import { suggestKey } from "./suggest-key.ts";
import { suggestWhere, type WhereSuggestion } from "./suggest-where.ts";

/** A property whose value stays with its record for life. */
const IDENTIFYING =
  /identifier|id$|(?:regist(?:ration|er|ry)|record|entry|act|certificate|case|file|folio|member(?:ship)?|reference|serial)_?(?:number|num|no)$/i;

interface SuggestOptions extends SampleOptions {
  readonly model: Model;
  readonly now: Date;
}

function layoutLines({ headerRow, groupRow, ...texts }: SuggestOptions["layout"]): string[] {
  return [
    ...Object.entries(texts).flatMap(([key, text]) =>
      text === undefined ? [] : `${key}: ${yamlText(text)}`,
    ),
    ...(headerRow === undefined
      ? []
      : [`header_row: ${groupRow === undefined ? headerRow : `[${groupRow}, ${headerRow}]`}`]),
  ];
}

interface Findings {
  readonly matches: readonly PropertyMatch[];
  /** Those that no other rivals, and that nothing speaks against. */
  readonly firm: readonly PropertyMatch[];
  readonly where: WhereSuggestion;
}

function examine({ model, entry, now }: SuggestOptions, columns: readonly ColumnSample[]): Findings {
  const matches = matchColumns(entry, columns).flatMap((match) =>
    match.path.last.property ? [{ ...match, property: match.path.last.property }] : [],
  );
  const firm = matches.filter(({ isContested, isWeak }) => !isContested && !isWeak);
  const signed = firm.map(({ column }) => column);
  return { matches, firm, where: suggestWhere(columns, signed, dateIn(now, model.contents.meta.timezone)) };
}

/** The words to list under `empty`. Columns are first matched with all such marks taken out, and only the marks of matched columns count. */
function emptyWords(options: SuggestOptions, sampled: readonly ColumnSample[]): string[] {
  const unmarked = sampled.map((column) => withoutMarks(column));
  const { matches, where } = examine(options, unmarked);
  const asSampled = (column: ColumnSample): ColumnSample =>
    sampled.find(({ name }) => name === column.name) ?? column;
  const fields = matches
    .filter(({ isWeak }) => !isWeak)
    .map((match) => ({ ...match, column: asSampled(match.column) }));
  return suggestEmpty([...fields.map(({ column }) => column), ...where.columns.map(asSampled)], fields);
}

function suggestion(
  options: SuggestOptions,
  sampled: readonly ColumnSample[],
  rowsLines: readonly string[],
): string[] {
  const { model, entry, layout } = options;
  const empty = emptyWords(options, sampled);
  const columns = sampled.map((column) => withoutMarks(column, empty));
  const { matches, firm, where } = examine(options, columns);
  const coded = firm.filter(({ property }) => isCoded(property));
  const { system, lines: systemLines } = suggestSystem(model, coded);
  const holderKey = columns.find(({ name }) => foldName(name) === foldName(HOLDER_KEY_HEADER));
  // A phone number may be distinct, but it changes while the person stays.
  const changing = firm.filter(({ property }) => !IDENTIFYING.test(property.id)).map(({ column }) => column);
  const keyLine = suggestKey(
    columns.filter((column) => column !== holderKey && !changing.includes(column)),
    where.liveRows,
  );
  const left = columns.filter(
    (column) => column !== holderKey && !matches.some((match) => match.column === column),
  );
  const unfilled = entryClaims(entry).filter((claim) => !matches.some(({ path }) => overlap(path, claim)));
  const emptyLine = lineOn(
    `empty: [${empty.map((word) => JSON.stringify(word)).join(", ")}]`,
    "these usually stand for no value; take out any that is meant",
  );
  return [
    `# A draft for ${entry.concept.typeName} records, from the first ${columns[0]?.rows ?? 0} rows. Read it through before use.`,
    ...layoutLines(layout),
    ...rowsLines,
    ...systemLines,
    keyLine,
    ...(holderKey === undefined ? [] : [`holder_key: ${yamlText(holderKey.name)}`]),
    ...(empty.length === 0 ? [] : [emptyLine]),
    ...where.lines,
    ...fieldLines(matches, system),
    ...unfilled.map(
      (claim) =>
        `  # ${yamlText(pathText(claim))}:  ${claim.last.property?.required ? `${UNSURE} required, and` : "#"} no column found`,
    ),
    ...(left.length === 0
      ? []
      : [`# Columns that fill no claim: ${left.map(({ name }) => yamlText(name)).join(", ")}`]),
  ];
}

export async function suggestMapping(
  options: SuggestOptions,
): Promise<{ lines: string[]; notices: readonly string[] }> {
  const { columns, notices, rowsLines } = await sampleSource(options);
  return { lines: suggestion(options, columns, rowsLines), notices };
}
