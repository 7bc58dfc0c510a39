import { cellText } from "./cells.ts";
import type { Cell, Row, TableOptions } from "./types.ts";

const SAMPLE_ROWS = 100;
const NOT_A_LABEL = /^[\d\s.,:/+-]+$|:$/;

export interface Header {
  readonly row: Row;
  /** How many of its names the caller looks for. */
  readonly known: number;
}

/** The first rows that are not empty: enough to find the header and see what lies under it. */
export async function sampleRows(
  batches: AsyncIterable<readonly Row[]>,
  options: TableOptions,
): Promise<Row[]> {
  const sample: Row[] = [];
  for await (const batch of batches) {
    for (const row of batch) {
      if (row.number >= (options.headerRow ?? 1)) sample.push(row);
      if (sample.length === SAMPLE_ROWS) return sample;
    }
  }
  return sample;
}

/** Distinct, because some exports repeat a merged title across its columns. */
function distinctCount(row: Row): number {
  return new Set(row.cells.filter((cell) => cell !== null).map(cellText)).size;
}

function knownCount(row: Row, { isKnownColumn }: TableOptions): number {
  return new Set(row.cells.filter((cell) => cell !== null && isKnownColumn?.(cellText(cell)))).size;
}

function couldBeLabel(cell: Cell): boolean {
  return cell === null || (typeof cell === "string" && !NOT_A_LABEL.test(cell));
}

/** The first row that is about as full as the rows of data. */
function headerByShape(sample: readonly Row[]): Row | undefined {
  const later = sample.slice(Math.floor(sample.length / 2)).map(distinctCount);
  const usual = later.sort((a, b) => a - b)[Math.floor((later.length - 1) / 2)] ?? 0;
  return sample.find((row) => {
    const filled = row.cells.filter((cell) => cell !== null).length;
    if (usual > 1 && distinctCount(row) === 1) return false;
    return filled >= usual || (filled > usual / 2 && row.cells.every(couldBeLabel));
  });
}

function headerByNames(sample: readonly Row[], options: TableOptions): Header | undefined {
  let best: Header | undefined;
  let widestAbove = 0;
  for (const row of sample) {
    const known = knownCount(row, options);
    const width = distinctCount(row);
    // One known word in a row no wider than those above may just be a value.
    const stands = known > 1 || (known === 1 && width > widestAbove);
    const beatsTitle = best !== undefined && known === best.known && distinctCount(best.row) === 1;
    if (stands && (known > (best?.known ?? 0) || beatsTitle)) best = { row, known };
    widestAbove = Math.max(widestAbove, width);
  }
  return best;
}

export function findHeader(sample: readonly Row[], options: TableOptions): Header | undefined {
  if (options.headerRow !== undefined) {
    const row = sample.find(({ number }) => number === options.headerRow);
    return row && { row, known: knownCount(row, options) };
  }
  const row = headerByShape(sample);
  return headerByNames(sample, options) ?? (row && { row, known: 0 });
}

/** Titles are few or narrow. Several rows as full as the header would be records, and lost if skipped. */
export function hasRecordsAbove(header: Row, sample: readonly Row[]): boolean {
  const width = Math.max(distinctCount(header), 3);
  return sample.filter((row) => row.number < header.number && distinctCount(row) >= width).length > 2;
}
