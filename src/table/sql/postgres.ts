import pg from "pg";
import Cursor from "pg-cursor";
import { closingOnError } from "../../closing.ts";
import type { Json } from "../../json.ts";
import { cellText, dateCell, numberCell, textCell } from "../cells.ts";
import { jsonCell } from "../json/json-row.ts";
import { invalidSource } from "../refusals.ts";
import type { Cell } from "../types.ts";
import { postgresSource } from "./address.ts";
import {
  BATCH_ROWS,
  BINARY_CELL,
  CONNECT_TIMEOUT_MS,
  LOCK_WAIT_SECONDS,
  type QuerySetting,
  type ResultBatch,
} from "./driver.ts";

type ReadText = (text: string) => Cell;
type ArrayItem = string | null | ArrayItem[];

const BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
/** `gin_fuzzy_search_limit` would drop rows at random, and `synchronize_seqscans` start a large table anywhere. */
const SETTINGS = `SET LOCAL client_encoding = 'UTF8'; SET LOCAL datestyle = 'ISO'; SET LOCAL timezone = 'UTC';
  SET LOCAL intervalstyle = 'iso_8601'; SET LOCAL extra_float_digits = 3;
  SET LOCAL gin_fuzzy_search_limit = 0; SET LOCAL synchronize_seqscans = off;
  SELECT set_config('lock_timeout', '${LOCK_WAIT_SECONDS}s', true) WHERE current_setting('lock_timeout') = '0'`;
const ARRAY_TYPES = "SELECT oid, typelem FROM pg_catalog.pg_type WHERE typinput = 'array_in'::regproc";
const TEXT_ARRAY: number = 1009;

const { builtins } = pg.types;
const NUMBER_TYPES = [
  builtins.INT2,
  builtins.INT4,
  builtins.INT8,
  builtins.FLOAT4,
  builtins.FLOAT8,
  builtins.NUMERIC,
];
const READERS = new Map<number, ReadText>([
  ...NUMBER_TYPES.map((type): [number, ReadText] => [type, numberCell]),
  [builtins.BOOL, (text) => ({ kind: "boolean", value: text === "t" })],
  [builtins.DATE, dateCell],
  [builtins.TIMESTAMP, dateCell],
  [builtins.TIMESTAMPTZ, (text) => dateCell(text.replace(/\+00$/, "Z"))],
  [builtins.JSON, jsonCell],
  [builtins.JSONB, jsonCell],
  [builtins.BYTEA, () => BINARY_CELL],
]);

function arrayCell(text: string, readItem: ReadText): Cell {
  let failure: Cell = null;
  function toJson(item: ArrayItem): Json {
    if (Array.isArray(item)) return item.map(toJson);
    const cell = item === null ? null : readItem(item);
    if (cell === null || typeof cell === "string") return cell;
    if (cell.kind === "error") failure = cell;
    if (cell.kind === "number")
      return String(Number(cell.digits)) === cell.digits ? Number(cell.digits) : cell.digits;
    return cell.kind === "json" || cell.kind === "boolean" ? cell.value : cellText(cell);
  }
  const value = toJson(pg.types.getTypeParser(TEXT_ARRAY)(text));
  return failure ?? { kind: "json", value };
}

function readerFor(type: number, itemTypes: ReadonlyMap<number, number>): ReadText {
  const itemType = itemTypes.get(type);
  const read = READERS.get(itemType ?? type) ?? textCell;
  return itemType === undefined ? read : (text) => arrayCell(text, read);
}

function readBatch(cursor: Cursor<Cell[]>): Promise<ResultBatch> {
  return new Promise((resolve, reject) => {
    cursor.read(BATCH_ROWS, (error, rows, result) => {
      if (error) reject(error);
      else resolve({ columns: result?.fields.map(({ name }) => name) ?? [], rows });
    });
  });
}

function clientFor(location: string): pg.Client {
  const { config } = postgresSource(location);
  const client = new pg.Client({ keepAlive: true, ...config, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  // The read in progress, or the next one, fails with the same error.
  client.on("error", () => {});
  return client;
}

export interface HeldSnapshot {
  readonly id: string;
  close(): Promise<void>;
}

/** Until it is closed, other connections can read the database as it is now. */
export function holdSnapshot(location: string): Promise<HeldSnapshot> {
  const client = clientFor(location);
  const close = (): Promise<void> => client.end();
  return closingOnError({ close }, async () => {
    await client.connect();
    await client.query(`${BEGIN}; SET LOCAL idle_in_transaction_session_timeout = 0`);
    const { rows } = await client.query<{ id: string }>("SELECT pg_export_snapshot() AS id");
    return { id: rows[0]?.id ?? "", close };
  });
}

async function enterSnapshot(client: pg.Client, location: string, snapshot: string): Promise<void> {
  try {
    await client.query(`SET TRANSACTION SNAPSHOT ${pg.escapeLiteral(snapshot)}`);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    throw invalidSource(
      postgresSource(location).name,
      "the snapshot of this run is not there: its coordinator has stopped, or reads another server or database",
    );
  }
}

/** A cursor takes one statement only. Values are read from the server's text, never through `Date` or a double. */
export async function* runQuery(
  location: string,
  query: string,
  parameters: readonly string[],
  { isLookup, snapshot }: QuerySetting,
): AsyncGenerator<ResultBatch> {
  const { schema } = postgresSource(location);
  const client = clientFor(location);
  try {
    await client.connect();
    await client.query(BEGIN);
    if (snapshot !== undefined) await enterSnapshot(client, location, snapshot);
    await client.query(SETTINGS);
    if (schema !== undefined) await client.query(`SET LOCAL search_path = ${pg.escapeIdentifier(schema)}`);
    if (isLookup) await client.query(`SET LOCAL statement_timeout = ${CONNECT_TIMEOUT_MS}`);
    const arrays = await client.query<[number, number]>({ text: ARRAY_TYPES, rowMode: "array" });
    const itemTypes = new Map(arrays.rows);
    const types = { getTypeParser: (type: number): ReadText => readerFor(type, itemTypes) };
    const cursor = client.query(new Cursor<Cell[]>(query, [...parameters], { rowMode: "array", types }));
    let batch: ResultBatch;
    do {
      batch = await readBatch(cursor);
      yield batch;
    } while (batch.rows.length === BATCH_ROWS);
  } finally {
    await client.end();
  }
}
