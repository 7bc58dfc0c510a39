import { ClaimsmithError } from "../../errors.ts";
import { invalidSource } from "../refusals.ts";
import type { TextSource } from "../text/text-source.ts";
import type { Table, TableOptions } from "../types.ts";
import { Envelope } from "./envelope.ts";
import { gatherShape, type JsonRows, jsonTable } from "./json-table.ts";
import { GRAPH, hasGraph, isNamedJsonLd, linkedRows, mayBeLinked } from "./linked-data.ts";
import { rowPathsOf } from "./row-paths.ts";
import { rowSteps, splitDocument } from "./split-document.ts";
import { splitLines } from "./split-lines.ts";

const OBJECT_OVER_LINES = /^\s*\{[ \t]*[\r\n]\s*"/;
const LINE_THAT_GOES_ON = /^\s*\{[^\r\n]*[,[{][ \t]*[\r\n]/;
const ARRAY_OF_OBJECTS = /^\s*\[\s*\{/;

const advice = (path: string): string =>
  `rows seem to be inside "${path}"; write \`rows: ${path}\` in the mapping`;

/** Nothing if there are no records. */
async function tableOf(
  source: JsonRows,
  text: TextSource,
  options: TableOptions,
): Promise<Table | undefined> {
  const { readByMeaning } = options;
  const isDeclared = isNamedJsonLd(text) || options.rows === GRAPH;
  const linked = readByMeaning && mayBeLinked(text) ? await linkedRows(source, isDeclared) : undefined;
  const { items, notices = [] } = (linked && (await readByMeaning?.(linked))) ?? { items: source.items };
  const rows = { ...source, items };
  const table = jsonTable(rows, options.shape ?? (await gatherShape(rows)), options.optionalColumns);
  return table && { ...table, notices: [...text.notices, ...notices], close: text.close };
}

async function openRowsAt(path: string, text: TextSource, options: TableOptions): Promise<Table> {
  const { name } = text;
  const steps = rowSteps(name, path);
  let envelope = new Envelope();
  const items: JsonRows["items"] = (around) => {
    envelope = new Envelope();
    return splitDocument(text, steps, options.namedColumns, around ?? envelope);
  };
  const table = await tableOf({ name, isByLine: false, items }, text, { ...options, rows: path });
  if (table === undefined) {
    const likely = (await rowPathsOf(text, options)).paths.find((other) => other !== path);
    throw invalidSource(name, `it holds no records at "${path}"${likely ? `, but ${advice(likely)}` : ""}`);
  }
  return { ...table, notices: [...table.notices, ...envelope.notices(name)], partial: envelope.partial };
}

function hasRowALine(head: string, isLines: boolean): boolean {
  return (
    !OBJECT_OVER_LINES.test(head) &&
    (isLines || !(head.trimStart().startsWith("[") || LINE_THAT_GOES_ON.test(head)))
  );
}

/** Whether `openJson` would read each line as a row, with no regard to the other lines. */
export async function isPlainJsonLines(
  text: TextSource,
  isLines: boolean,
  options: TableOptions,
): Promise<boolean> {
  const { head } = text;
  if (options.rows !== undefined || mayBeLinked(text) || ARRAY_OF_OBJECTS.test(head)) return false;
  return hasRowALine(head, isLines) && (await rowPathsOf(text, options)).paths.length === 0;
}

/** JSON Lines, an array of objects, one object, or the objects at `rows`. `isLines` says that the name rules out an array. */
export async function openJson(text: TextSource, isLines: boolean, options: TableOptions): Promise<Table> {
  const { name, head } = text;
  if (options.rows !== undefined) return openRowsAt(options.rows, text, options);
  if (isLines && ARRAY_OF_OBJECTS.test(head))
    throw invalidSource(name, "it is a JSON array, not JSON Lines; end its name in .json");
  if (mayBeLinked(text) && (await hasGraph(text))) return openRowsAt(GRAPH, text, options);

  const { paths, isEvident } = await rowPathsOf(text, options);
  const hint =
    isLines || (options.readByMeaning && mayBeLinked(text)) || paths[0] === undefined
      ? undefined
      : advice(paths[0]);
  if (hint !== undefined && isEvident) throw invalidSource(name, `it is one object, whose ${hint}`);
  const isByLine = hasRowALine(head, isLines);
  const items: JsonRows["items"] = () =>
    isByLine ? splitLines(name, text.chunks()) : splitDocument(text, []);
  const table = await tableOf({ name, isByLine, items }, text, options).catch((error: unknown) => {
    if (hint === undefined || !(error instanceof ClaimsmithError)) throw error;
    throw new ClaimsmithError(error.code, `${error.message} Its ${hint}.`);
  });
  if (table === undefined) throw invalidSource(name, "it holds no records");
  const notices = hint === undefined ? [] : [`${name} is read as one row. If it has many, its ${hint}.`];
  return { ...table, notices: [...table.notices, ...notices] };
}
