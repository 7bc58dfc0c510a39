/** The text of a draft mapping file. It quotes headers, and never a value. */
import type { Model } from "../../vocab/model.ts";
import type { Property } from "../../vocab/types.ts";
import { overlap, pathText } from "../mapping/claim-paths.ts";
import { foldName } from "../mapping/columns.ts";
import { HOLDER_KEY_HEADER, KEY_HEADER } from "../mapping/headers.ts";
import { headerMapping, type TableMapping } from "../mapping/mapping-file.ts";
import { openSource, type SourceOptions } from "../open-source.ts";
import { decideConventions, FIRM_EVIDENCE } from "../values/conventions.ts";
import { type ColumnSample, codesFitting, meaningsOf, sampleColumns, typeFitting } from "./column-sample.ts";
import { type Entry, entryClaims } from "./entry-claims.ts";
import { type ColumnMatch, matchColumns } from "./match-columns.ts";

interface SuggestOptions extends SourceOptions {
  readonly model: Model;
  readonly entry: Entry;
  readonly layout: TableMapping["layout"];
}

export const UNSURE = "# UNSURE:";
const KEY_NAME =
  /(?:^|[\W_])(?:id|uuid|key|code|no|number|ref)$|^(?:chf|person|record|client|member|household)id$/i;
const ENDED_NAME = /valid(ity)?(to|until)$|delet|cancel|void|archiv|annul|supprim/;

const yamlText = (text: string): string =>
  /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text);

type Typed = ColumnMatch & { readonly property: Property };

function suggestSystem(model: Model, matches: readonly Typed[]): string[] {
  const coded = matches.filter(
    ({ property }) => property.vocabulary !== undefined || property.tables.size > 0,
  );
  const filled = coded.reduce((sum, { column }) => sum + column.filled, 0);
  const scored = [undefined, ...model.contents.systems].map((system) => ({
    system,
    fitting: coded.reduce((sum, { column, property }) => sum + codesFitting(column, property, system), 0),
    meanings: JSON.stringify(coded.map(({ column, property }) => meaningsOf(column, property, system))),
  }));
  const most = Math.max(...scored.map(({ fitting }) => fitting));
  const [best, ...rivals] = scored.filter(({ fitting }) => fitting === most);
  const fit = `${most} of ${filled} coded values`;
  const others = rivals.map(({ system }) => system).join(", ");
  if (best === undefined || filled === 0) return [];
  if (most === 0) return [`# system:  ${UNSURE} no system of the model has the codes in this source`];
  if (rivals.some(({ meanings }) => meanings !== best.meanings)) {
    return [
      `# system:  ${UNSURE} ${best.system ?? "canonical codes"}, ${others} each fit ${fit}, with different meanings`,
    ];
  }
  if (best.system === undefined)
    return most === filled ? [] : [`# system:  ${UNSURE} canonical codes fit only ${fit}`];
  const line = `system: ${yamlText(best.system)}`;
  if (rivals.length > 0) return [`${line}  ${UNSURE} it fits ${fit}, and so do: ${others}`];
  return [`${line}  ${most === filled ? "#" : UNSURE} it fits ${fit}`];
}

function suggestKey(columns: readonly ColumnSample[]): string {
  const isDistinct = ({ values, rows }: ColumnSample): boolean => values.length === rows;
  const usual = columns.find(({ name }) => foldName(name) === KEY_HEADER);
  if (usual !== undefined && isDistinct(usual)) return `key: ${yamlText(usual.name)}`;
  const named = columns.filter(({ name, filled, rows }) => KEY_NAME.test(name) && filled === rows);
  const key = usual ?? named.find(isDistinct) ?? named[0];
  if (key === undefined) return `# key:  ${UNSURE} name the column that identifies a record`;
  return `key: ${yamlText(key.name)}  ${UNSURE} it is named like a key, ${isDistinct(key) ? "and no value repeats" : "but values repeat or are missing"}`;
}

/** A field's own setting for what its values leave open, or a doubt where they do not settle it. */
function suggestSpelling({ column, property }: Typed): { setting?: string; doubt?: string } {
  const { evidence } = typeFitting(column, property);
  const { order, decimal } = decideConventions(evidence, []);
  const thin = (count: number): string | undefined =>
    count < FIRM_EVIDENCE ? `only ${count} of the values show this` : undefined;
  if (order !== undefined)
    return {
      setting: `date_format: ${order === "DMY" ? "DD/MM/YYYY" : "MM/DD/YYYY"}`,
      doubt: thin(evidence[order]),
    };
  if (evidence.eitherOrder > 0)
    return { doubt: "add date_format: DD/MM/YYYY or MM/DD/YYYY, which the values do not settle" };
  if (decimal !== undefined)
    return {
      setting: `decimal: "${decimal}"`,
      doubt: evidence.eitherMark > 0 ? thin(evidence[decimal]) : undefined,
    };
  return evidence.eitherMark > 0 ? { doubt: 'add decimal: "." or ",", which the values do not settle' } : {};
}

function fieldLines(matches: readonly Typed[]): string[] {
  const spellings = matches.map(suggestSpelling);
  // A setting that the columns agree on, and that none leaves open, is written once.
  const shared = ["date_format", "decimal"].flatMap((key) => {
    const concerned = spellings.filter(({ setting, doubt }) => (setting ?? doubt)?.includes(`${key}:`));
    const setting = concerned[0]?.setting;
    return setting !== undefined && concerned.every((other) => other.setting === setting) ? [setting] : [];
  });
  const lines = matches.map(({ column, path, doubt, isContested }, index) => {
    const { setting, doubt: spellingDoubt } = spellings[index] ?? {};
    const source =
      setting === undefined || shared.includes(setting)
        ? yamlText(column.name)
        : `{ column: ${yamlText(column.name)}, ${setting} }`;
    const doubts = [
      isContested ? "choose one of the lines for this claim or column" : doubt,
      spellingDoubt,
    ].filter(Boolean);
    return `  ${isContested ? "# " : ""}${yamlText(pathText(path))}: ${source}${doubts.length > 0 ? `  ${UNSURE} ${doubts.join("; ")}` : ""}`;
  });
  return [...shared, "fields:", ...lines];
}

function layoutLines({ headerRow, ...texts }: SuggestOptions["layout"]): string[] {
  return [
    ...Object.entries(texts).flatMap(([key, text]) =>
      text === undefined ? [] : `${key}: ${yamlText(text)}`,
    ),
    ...(headerRow === undefined ? [] : [`header_row: ${headerRow}`]),
  ];
}

function draft({ model, entry, layout }: SuggestOptions, columns: readonly ColumnSample[]): string[] {
  const holderKey = columns.find(({ name }) => foldName(name) === foldName(HOLDER_KEY_HEADER));
  const matches = matchColumns(entry, columns).flatMap((match) =>
    match.path.last.property ? [{ ...match, property: match.path.last.property }] : [],
  );
  const left = columns.filter(
    (column) => column !== holderKey && !matches.some((match) => match.column === column),
  );
  const unfilled = entryClaims(entry).filter((claim) => !matches.some(({ path }) => overlap(path, claim)));
  const ended = left.filter(({ name }) => ENDED_NAME.test(foldName(name)));
  return [
    `# A draft for ${entry.concept.typeName} records, from the first ${columns[0]?.rows ?? 0} rows. Read it through before use.`,
    ...layoutLines(layout),
    ...suggestSystem(
      model,
      matches.filter(({ isContested }) => !isContested),
    ),
    suggestKey(columns),
    ...(holderKey === undefined ? [] : [`holder_key: ${yamlText(holderKey.name)}`]),
    ...ended.map(
      ({ name }) =>
        `# where: ${JSON.stringify(`\`${name}\` == null`)}  ${UNSURE} this column may mark records that have ended`,
    ),
    ...fieldLines(matches),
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
  const table = await openSource(
    options,
    { ...headerMapping(undefined), layout: options.layout },
    options.entry.concept,
  );
  try {
    return { lines: draft(options, await sampleColumns(table)), notices: table.notices };
  } finally {
    await table.close();
  }
}
