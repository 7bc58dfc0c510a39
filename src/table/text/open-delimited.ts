import { ownError } from "../../errors.ts";
import { tidyText } from "../cells.ts";
import type { DeclaredGrids } from "../declared/document.ts";
import { isHeading, OPENING_ROWS, opensComment, opensDeclaration } from "../declared/markup.ts";
import { type Grid, tableFromGrid } from "../grid.ts";
import { findHeader, sampleRows } from "../header.ts";
import { invalidSource } from "../refusals.ts";
import type { Row, Table, TableOptions } from "../types.ts";
import { delimitedRows } from "./delimited-rows.ts";
import type { TextSource } from "./text-source.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** Excel's hint, which it does not show as a row. */
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?[,;\t| ]*(?:\r\n?|\n)/i;

interface Trial {
  readonly delimiter: string;
  readonly known: number;
  /** How many delimiters fall in the header's columns, over the rows that reach its width. */
  readonly regular: number;
}

async function* skipping(length: number, chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let skip = length;
  for await (const chunk of chunks) {
    yield chunk.slice(skip);
    skip = 0;
  }
}

/** The rows of the text's start, up to the first error. A wrong delimiter may cause that, and a real one comes again. */
async function* trialRows({ name, head }: TextSource, delimiter: string): AsyncGenerator<readonly Row[]> {
  try {
    yield* delimitedRows(name, head.split(/(?<=[\r\n])/), delimiter);
  } catch (error) {
    ownError(error);
  }
}

async function tryDelimiter(text: TextSource, delimiter: string, options: TableOptions): Promise<Trial> {
  const sample = await sampleRows(trialRows(text, delimiter), options);
  const header = findHeader(sample, options);
  if (header === undefined) return { delimiter, known: 0, regular: 0 };
  const { number, cells } = header.row;
  const fitting = sample.filter(
    (row) => row.number >= number && !row.fault && row.cells.length >= cells.length,
  );
  return { delimiter, known: header.known, regular: fitting.length * (cells.length - 1) };
}

function mostFrequentDelimiter(head: string): string {
  const count = (delimiter: string): number => head.split(delimiter).length;
  return DELIMITERS.reduce((best, delimiter) => (count(delimiter) > count(best) ? delimiter : best));
}

async function detectDelimiter(text: TextSource, options: TableOptions): Promise<string> {
  const trials = await Promise.all(DELIMITERS.map((delimiter) => tryDelimiter(text, delimiter, options)));
  const [best, next] = trials.sort((a, b) => b.known - a.known || b.regular - a.regular);
  if (best === undefined || next === undefined) return ",";
  if (best.regular === 0) return best.known > 0 ? best.delimiter : mostFrequentDelimiter(text.head);
  if (best.known === next.known && best.regular === next.regular) {
    const both = `${JSON.stringify(best.delimiter)} and ${JSON.stringify(next.delimiter)}`;
    throw invalidSource(text.name, `both ${both} could be the delimiter; name it with \`delimiter\``);
  }
  return best.delimiter;
}

function statedDelimiter(name: string, stated: string | undefined): string | undefined {
  if (stated === "tab" || stated === "\\t") return "\t";
  if (stated === undefined || /^[^\r\n" ]$/.test(stated)) return stated;
  throw invalidSource(name, 'the delimiter must be "tab" or one character other than a space or a quote');
}

/** The one under which most headings stand alone in their cells. */
async function declaredDelimiter(text: TextSource): Promise<string> {
  let best = { delimiter: /\.tsv$/i.test(text.name) ? "\t" : ",", headings: 0 };
  for (const delimiter of new Set([best.delimiter, ...DELIMITERS])) {
    const sample = await sampleRows(trialRows(text, delimiter));
    const cells = sample.flatMap((row) => row.cells).filter(isHeading);
    const headings = cells.filter((cell) => DELIMITERS.every((other) => !cell.includes(other))).length;
    if (headings > best.headings) best = { delimiter, headings };
  }
  return best.delimiter;
}

/** The line before the first row that names the delimiter, or an empty text. */
export const hintLineOf = ({ head }: TextSource): string => SEPARATOR_LINE.exec(head)?.[0] ?? "";

export async function textGrid(
  text: TextSource,
  options: TableOptions,
  detect: typeof detectDelimiter = detectDelimiter,
): Promise<Grid & { readonly delimiter: string }> {
  const { name, notices, close } = text;
  const [hintLine = "", hinted] = SEPARATOR_LINE.exec(text.head) ?? [];
  const delimiter = statedDelimiter(name, options.delimiter ?? hinted) ?? (await detect(text, options));
  const rows = (batchRows?: number): AsyncIterable<readonly Row[]> =>
    delimitedRows(name, skipping(hintLine.length, text.chunks()), delimiter, batchRows, options.longCells);
  return { name, notices, delimiter, canShift: true, rows, close };
}

/** The text as a grid, if it declares tables. */
export async function declaredText(
  text: TextSource,
  options: TableOptions,
): Promise<DeclaredGrids | undefined> {
  const lines = text.head.split(/[\r\n]+/).map((line) => tidyText(line).replace(/^"\s*/, ""));
  const openers = lines.filter((line) => /[^,;\t|"]/.test(line) && !opensComment(line));
  if (!openers.slice(0, OPENING_ROWS).some(opensDeclaration)) return undefined;
  return { grids: [await textGrid(text, options, declaredDelimiter)], undeclared: [], close: text.close };
}

export async function openDelimited(text: TextSource, options: TableOptions): Promise<Table> {
  return tableFromGrid(await textGrid(text, options), options);
}
