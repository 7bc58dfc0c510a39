import { createHash } from "node:crypto";
import { LIMITS } from "../../limits.ts";
import { cellText, isEmptyRow, tidyText } from "../cells.ts";
import { cellTooLong, invalidSource, rowTooLong, tooManyColumns } from "../refusals.ts";
import { spool } from "../source-file.ts";
import type { Row, RowFilter, Table, TableOptions } from "../types.ts";
import { type Dialect, parseAddress, tableName } from "./address.ts";
import type { RunQuery } from "./driver.ts";
import { driverError, isUnfitParameter } from "./driver-error.ts";
import { changedSinceCut, type KeyRange, rangeStatement } from "./key-range.ts";
import { filtered, statementFor } from "./statement.ts";

export const DRIVERS: Readonly<Record<Dialect, () => Promise<{ runQuery: RunQuery }>>> = {
  postgres: () => import("./postgres.ts"),
  mysql: () => import("./mysql.ts"),
  sqlite: () => import("./sqlite.ts"),
};

function checkedColumns(name: string, given: readonly string[]): string[] {
  if (given.length === 0) throw invalidSource(name, "the query gives no columns");
  if (given.length > LIMITS.columns) throw tooManyColumns(name);
  const columns = given.map(tidyText);
  for (const [index, column] of columns.entries()) {
    const first = columns.indexOf(column);
    if (first === index) continue;
    throw invalidSource(
      name,
      `columns ${first + 1} and ${index + 1} are both named "${column}"; rename one with AS`,
    );
  }
  return columns;
}

function checkSize(name: string, { number, cells }: Row): void {
  let total = 0;
  for (const cell of cells) {
    const { length } = cellText(cell);
    if (length > LIMITS.cellCharacters) throw cellTooLong(`${name}, row ${number}`);
    total += length;
  }
  if (total > LIMITS.rowBytes) throw rowTooLong(`${name}, row ${number}`);
}

export interface DatabaseTable extends Table {
  /** Of the columns and the rows. */
  readonly digest: string;
}

/**
 * Runs the query once and spools its result. Every pass then sees the same rows in the same order, which a second
 * run would not promise, and no transaction stays open on a live registry while credentials are signed.
 */
export async function openDatabase(
  source: string,
  options: TableOptions,
  range?: KeyRange,
): Promise<DatabaseTable> {
  const address = parseAddress(source, options.cwd ?? "");
  const whole = statementFor(address, options);
  const name = tableName(address, options);
  const contents = createHash("sha256");
  const batchSizes: number[] = [];
  const notices: string[] = [];
  let columns: readonly string[] | undefined;

  async function* encodedBatches(filter: RowFilter | undefined): AsyncGenerator<Buffer> {
    const { text, parameters } =
      range !== undefined
        ? rangeStatement(address, options, range)
        : {
            text: filter === undefined ? whole : filtered(whole, address, filter),
            parameters: filter?.values.flat() ?? [],
          };
    const setting = { isLookup: (filter?.values.length ?? 0) > 0, snapshot: options.snapshot };
    let count = range?.rowsBefore ?? 0;
    try {
      const { runQuery } = await DRIVERS[address.dialect]();
      for await (const batch of runQuery(address.location, text, parameters, setting)) {
        columns ??= checkedColumns(name, batch.columns);
        for (const notice of batch.notices ?? []) notices.push(`${name}: ${notice}.`);
        const rows = batch.rows
          .map((cells) => ({ number: ++count, cells }))
          .filter((row) => !isEmptyRow(row.cells));
        if (rows.length === 0) continue;
        for (const row of rows) checkSize(name, row);
        const bytes = Buffer.from(JSON.stringify(rows));
        batchSizes.push(bytes.length);
        contents.update(bytes);
        yield bytes;
      }
      if (range?.until !== undefined && count !== range.lastNumber) throw changedSinceCut(name);
    } catch (error) {
      // No row can have a key that is not of the column's type, such as "abc" among numbers.
      if (filter?.values.length === 1 && isUnfitParameter(error))
        return yield* encodedBatches({ ...filter, values: [] });
      throw driverError(name, address.secrets, error);
    }
  }

  const file = await spool(name, encodedBatches(options.filter));

  async function* rows(): AsyncGenerator<readonly Row[]> {
    let start = 0;
    for (const size of batchSizes) {
      yield JSON.parse((await file.bytes(start, start + size)).toString());
      start += size;
    }
  }

  const digest = contents.update(JSON.stringify(columns)).digest("base64url");
  return { name, columns: columns ?? [], notices, digest, rows, close: () => file.close() };
}
