/**
 * Cuts a table or a query into ranges of a key. Rows must keep the numbers that one query gives them, so only a key
 * in whose order they already come will do. The server counts the rows, and sends only the keys at the cuts.
 */
import { cellText } from "../cells.ts";
import type { Cell, TableOptions } from "../types.ts";
import type { Address } from "./address.ts";
import { type KeyRange, keyOf, ROW_ADDRESS, relationOf } from "./key-range.ts";
import { DRIVERS } from "./open-database.ts";
import { statementFor } from "./statement.ts";

/** A cut must not part rows that share a key, so it may move on by this many rows. */
const ROWS_TRIED_AT_A_CUT = 64;

/** InnoDB stores a table in the order of its primary key. */
const PRIMARY_KEY = `SELECT k.column_name FROM information_schema.key_column_usage AS k
  JOIN information_schema.tables AS t ON t.table_schema = k.table_schema AND t.table_name = k.table_name
  WHERE k.constraint_name = 'PRIMARY' AND t.engine = 'InnoDB'
    AND k.table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND k.table_name = ?`;

interface Cut {
  readonly rowsBefore: number;
  readonly key: bigint | string;
}

async function* resultOf(
  address: Address,
  { snapshot }: TableOptions,
  query: string,
  parameters: readonly string[] = [],
): AsyncGenerator<readonly Cell[]> {
  const { runQuery } = await DRIVERS[address.dialect]();
  for await (const { rows } of runQuery(address.location, query, parameters, { snapshot })) yield* rows;
}

/** The column in whose order a table is stored, if it has one. */
async function storageKey(address: Address, options: TableOptions): Promise<string | undefined> {
  if (options.table === undefined) return undefined;
  if (address.dialect !== "mysql") return address.dialect === "postgres" ? ROW_ADDRESS : "_rowid_";
  const names: string[] = [];
  const schemaAndTable = ["", ...options.table.split(".")].slice(-2);
  for await (const [name = null] of resultOf(address, options, PRIMARY_KEY, schemaAndTable))
    names.push(cellText(name));
  return names.length === 1 ? names[0] : undefined;
}

/** Gives the rows near each cut, and any row that is out of the key's order. */
function cutQuery(address: Address, options: TableOptions, column: string, partRows: number): string {
  const key = keyOf(column, address);
  const window = address.dialect === "postgres" ? "OVER ()" : `OVER (ORDER BY ${key})`;
  // Asked for its key alone, a query could be answered from an index, in another order than its own.
  const isFenced = address.dialect === "postgres" && column !== ROW_ADDRESS;
  const fence = isFenced
    ? `WITH claimsmith_source AS MATERIALIZED (${statementFor(address, options)}\n) `
    : "";
  // The brackets keep a key's spaces, which a cell would lose.
  const exact = address.dialect === "mysql" ? "CONCAT('[', k, ']')" : "'[' || CAST(k AS TEXT) || ']'";
  const isAstray = "k IS NULL OR k < k_before";
  return `${fence}SELECT n, k, ${exact}, CASE WHEN ${isAstray} THEN 1 END FROM (
    SELECT row_number() ${window} - 1 AS n, ${key} AS k, lag(${key}) ${window} AS k_before
    FROM ${isFenced ? "claimsmith_source" : relationOf(address, options)}
  ) AS claimsmith_keys
  WHERE ${isAstray} OR (n >= ${partRows} AND n % ${partRows} < ${ROWS_TRIED_AT_A_CUT} AND k > k_before)`;
}

/** Only whole numbers and text are sure to mean the same when they are sent back. */
function boundOf(key: Cell, bracketed: Cell): bigint | string | undefined {
  if (typeof key === "string") return cellText(bracketed).slice(1, -1);
  return key?.kind === "number" && /^-?\d+$/.test(key.digits) ? BigInt(key.digits) : undefined;
}

async function rangesBy(
  address: Address,
  options: TableOptions,
  column: string,
  partRows: number,
): Promise<KeyRange[] | undefined> {
  const byPart = new Map<number, Cut>();
  const result = resultOf(address, options, cutQuery(address, options, column, partRows));
  for await (const [count = null, cell = null, bracketed = null, isAstray] of result) {
    const [rowsBefore, key] = [Number(cellText(count)), boundOf(cell, bracketed)];
    if (isAstray || key === undefined) return undefined;
    const part = Math.floor(rowsBefore / partRows);
    if (rowsBefore < (byPart.get(part)?.rowsBefore ?? Infinity)) byPart.set(part, { rowsBefore, key });
  }
  const cuts = [...byPart.values()].sort((a, b) => a.rowsBefore - b.rowsBefore);
  return [undefined, ...cuts].map((cut, index) => ({
    column,
    from: cut?.key,
    until: cuts[index]?.key,
    rowsBefore: cut?.rowsBefore ?? 0,
    lastNumber: cuts[index]?.rowsBefore,
  }));
}

/**
 * Nothing if no key will do. `recordKey` is tried only in PostgreSQL, since the others don't keep a subquery's order.
 * A failure means that the key is not there, as in a view; any other cause comes again when the rows are read.
 */
export async function findKeyRanges(
  address: Address,
  options: TableOptions,
  recordKey: string | undefined,
  partRows: number,
): Promise<KeyRange[] | undefined> {
  const stored = await storageKey(address, options).catch(() => undefined);
  for (const column of [stored, address.dialect === "postgres" ? recordKey : undefined]) {
    const ranges = column && (await rangesBy(address, options, column, partRows).catch(() => undefined));
    if (ranges) return ranges;
  }
  return undefined;
}
