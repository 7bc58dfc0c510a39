import { count } from "../count.ts";
import { cellText, columnLetters, isEmptyRow } from "./cells.ts";
import { nameColumns } from "./column-names.ts";
import { findHeader, hasRecordsAbove, sampleRows } from "./header.ts";
import { invalidSource } from "./refusals.ts";
import type { Cell, Row, Table, TableOptions } from "./types.ts";

export interface GridRow extends Row {
  /** Positions that a merged cell to their left extends over. */
  readonly covered?: readonly number[];
  /** Positions whose value comes from a merged cell above. */
  readonly continued?: readonly number[];
}

/** Rows as they lie in a sheet or a delimited file: titles and header included, empty ones left out. */
export interface Grid {
  readonly name: string;
  /** A sheet's own name. */
  readonly title?: string;
  readonly delimiter?: string;
  readonly notices: readonly string[];
  /** In delimited text, one delimiter too many or too few moves values into the wrong columns. */
  readonly canShift: boolean;
  rows(batchRows?: number): AsyncIterable<readonly GridRow[]>;
  close(): Promise<void>;
}

export type GridRows = Pick<Grid, "name" | "rows">;

/** Where a grid's columns are. Plain data. */
export interface GridLayout {
  readonly header: Row;
  /** Each column's name, by its position in the grid. */
  readonly names: ReadonlyMap<number, string>;
  /** The header's rows, as they are written. */
  readonly written: readonly Row[];
  /** How many cells a row must have, where they can shift. */
  readonly width: number | undefined;
}

/** How many cells each row must have. Trailing delimiters are allowed only if the rows agree on them, since in one row they may hide shifted values. */
function expectedWidth(header: Row, body: readonly Row[]): number {
  const own = header.cells.length;
  const named = header.cells.findLastIndex((cell) => cell !== null) + 1;
  const widths = body.map((row) => row.cells.length).sort((a, b) => a - b);
  const usual = widths[Math.floor((widths.length - 1) / 2)] ?? own;
  const isHabit =
    widths.length > 1 &&
    !widths.includes(own) &&
    body.some(({ cells }) => cells.length === usual && isEmptyRow(cells.slice(own)));
  return usual < named || (usual > own && !isHabit) ? own : usual;
}

/** Whether the first rows have more cells than the header, so that `checkTrailingDelimiters` must see every row. */
export function hasTrailingDelimiters({ header, width = 0 }: GridLayout): boolean {
  return width > header.cells.length;
}

const cellCounts = ({ header, width }: GridLayout): string =>
  `${width} cells under a header of ${header.cells.length}`;

/**
 * `1,Ba, Awa,` under three headers has either a trailing delimiter, or a stray one and an empty last cell. One row
 * anywhere that ends in another way makes the second as likely.
 */
export async function checkTrailingDelimiters(grid: GridRows, layout: GridLayout): Promise<void> {
  const { header, width } = layout;
  const own = header.cells.length;
  const endsOtherwise = ({ number, cells, fault }: Row): boolean =>
    number > header.number &&
    fault === undefined &&
    (cells.length === own
      ? cells.some((cell, position) => cell !== header.cells[position])
      : cells.length === width && !isEmptyRow(cells.slice(own)));
  for await (const batch of grid.rows()) {
    const other = batch.find(endsOtherwise);
    if (other === undefined) continue;
    throw invalidSource(
      `${grid.name}, row ${other.number}`,
      `the first rows have ${cellCounts(layout)} and end empty, but this one differs, so values may be in the wrong columns; put quotes around each value that holds the delimiter, or mend this row`,
    );
  }
}

type Echo = "same" | "reordered" | undefined;

/** Tells a row that holds nothing but these labels, as where two exports were joined end to end. */
function compileEcho(labels: readonly string[]): (cells: readonly Cell[]) => Echo {
  const half = new Set(labels.filter((label) => label !== "")).size / 2;
  const isLabel = (cell: Cell): boolean =>
    cell === null || (typeof cell === "string" && labels.includes(cell.toLowerCase()));
  return (cells) => {
    if (!cells.every(isLabel)) return undefined;
    const names = cells.map((cell) => cellText(cell).toLowerCase());
    if (new Set(names.filter((name) => name !== "")).size <= half) return undefined;
    return names.every((name, index) => name === "" || name === labels[index]) ? "same" : "reordered";
  };
}

function compileFitting(gridName: string, { names, written, width }: GridLayout): (row: GridRow) => Row {
  const positions = [...names.keys()];
  const [echoesFirst, echoesSecond] = written.map(({ cells }) =>
    compileEcho(positions.map((position) => cellText(cells[position] ?? null).toLowerCase())),
  );
  const isContiguous = positions.at(-1) === positions.length - 1;

  function faultOf(row: GridRow, cells: readonly Cell[]): string | undefined {
    const echo = echoesFirst?.(cells) ?? echoesSecond?.(cells);
    if (echo === "same") return "repeats the header";
    if (echo === "reordered") {
      throw invalidSource(
        `${gridName}, row ${row.number}`,
        "the header comes again with its columns in another order",
      );
    }
    if (row.covered?.some((position) => names.has(position))) return "has a cell merged across columns";
    if (width !== undefined && row.cells.length !== width)
      return `has ${count(row.cells.length, "cell")} where ${width} are expected`;
    if (cells === row.cells) return undefined;
    const stray = row.cells.findIndex((cell, position) => cell !== null && !names.has(position));
    return stray < 0 ? undefined : `has a value in column ${columnLetters(stray)}, which has no header`;
  }

  return (row) => {
    const fits = isContiguous && row.cells.length === positions.length;
    const cells = fits ? row.cells : positions.map((position) => row.cells[position] ?? null);
    const fault = row.fault ?? faultOf(row, cells);
    const { number, unterminated } = row;
    if (fault !== undefined) return { number, cells, fault };
    return unterminated ? { number, cells, unterminated } : { number, cells };
  };
}

export async function* bodyRows(
  grid: GridRows,
  layout: GridLayout,
  batchRows?: number,
): AsyncGenerator<readonly Row[]> {
  const fit = compileFitting(grid.name, layout);
  for await (const batch of grid.rows(batchRows)) {
    const rows = batch.filter((row) => row.number > layout.header.number).map(fit);
    if (rows.length > 0) yield rows;
  }
}

/** Finds the grid's header, from its first rows alone. */
export async function findLayout(
  grid: Grid,
  options: TableOptions,
): Promise<{ layout: GridLayout; notices: string[] }> {
  const sample = await sampleRows(grid.rows(), options);
  const { row: header, written = [] } = findHeader(sample, options) ?? {};
  if (header === undefined) {
    const what = options.headerRow === undefined ? "it" : `row ${options.headerRow}`;
    throw invalidSource(grid.name, `${what} is empty, so there is no header`);
  }
  const top = written[0] ?? header;
  if (hasRecordsAbove({ ...header, number: top.number }, sample)) {
    const cause =
      "this looks like the header, but the rows above look like records; name the header with `header_row`";
    throw invalidSource(`${grid.name}, row ${header.number}`, cause);
  }
  const body = sample.filter((row) => row.number > header.number);
  const { names, notices: namingNotices } = nameColumns(grid, header, body, options);
  const layout: GridLayout = {
    header,
    names,
    written,
    width: grid.canShift ? expectedWidth(header, body) : undefined,
  };
  const notices = [...grid.notices, ...namingNotices];
  const taken =
    written.length > 1 ? `rows ${top.number} and ${header.number} are` : `row ${header.number} is`;
  if (top !== sample[0])
    notices.push(`${grid.name}: ${taken} taken as the header, and the rows above it are not read.`);
  else if (written.length > 1 && options.groupRow === undefined)
    notices.push(`${grid.name}: ${taken} taken as the header.`);
  if (hasTrailingDelimiters(layout))
    notices.push(
      `${grid.name}: the rows have ${cellCounts(layout)}, and the empty ones at the end are dropped. If a value in each row holds the delimiter without quotes, the values after it are read from the wrong columns.`,
    );
  return { layout, notices };
}

/** Fits the rows below the grid's header to it. */
export async function tableFromGrid(grid: Grid, options: TableOptions): Promise<Table> {
  const { layout, notices } = await findLayout(grid, options);
  if (hasTrailingDelimiters(layout)) await checkTrailingDelimiters(grid, layout);
  return {
    name: grid.name,
    columns: [...layout.names.values()],
    notices,
    rows: (batchRows) => bodyRows(grid, layout, batchRows),
    close: () => grid.close(),
  };
}
