/** Opens one table, laid out as its mapping says. */
import { ClaimsmithError, invalidArgument, ownError } from "../errors.ts";
import { isPattern } from "../table/file-pattern.ts";
import { openTable } from "../table/open-table.ts";
import type { SourceAccess } from "../table/parts/types.ts";
import type { RowFilter, Table, TableOptions } from "../table/types.ts";
import type { Model } from "../vocab/model.ts";
import type { Concept } from "../vocab/types.ts";
import type { Mapping } from "./mapping/mapping-file.ts";
import { wantedColumns } from "./mapping/named-columns.ts";
import { isRejectColumn, isRejectsTable } from "./reject-columns.ts";

type OpenTable = (options: TableOptions) => Promise<Table>;

/**
 * A registry: a file's path, a database URL, or row objects. The objects are gone through once, and may hold text,
 * numbers, bigints, booleans, lists and plain objects. A date is given as text.
 *
 * @example
 * const source: Source = [{ id: "P-1", given_name: "Awa", date_of_birth: "1990-04-12" }];
 */
export type Source = string | Iterable<object> | AsyncIterable<object>;

export interface SourceOptions {
  /** Text may also be `-` or `env:NAME`. */
  readonly source: Source;
  readonly cwd: string;
  readonly stdin?: AsyncIterable<Uint8Array>;
  readonly variables?: Readonly<Record<string, string | undefined>>;
  /** Opens every table in place of `openTable`, as for an upload. `source` is then only a name. */
  readonly open?: OpenTable;
  readonly narrowing?: Narrowing;
  /** The snapshot in which to read each PostgreSQL source, by the source as it is written. */
  readonly snapshots?: ReadonlyMap<string, string>;
}

/** Cuts a database's tables down to the rows of one record. */
export interface Narrowing {
  readonly filter?: RowFilter;
  /** For the table at a place among the mapping's joins, once its parent is open. */
  ofJoin(position: number, parent: Table): Promise<Narrowing | undefined>;
}

export function resolveSource(source: string, { variables }: Pick<SourceOptions, "variables">): string {
  if (!source.startsWith("env:")) return source;
  const name = source.slice("env:".length);
  const value = variables !== undefined && Object.hasOwn(variables, name) ? variables[name] : undefined;
  if (value) return value;
  // What is not a variable's name may be a URL with its password, pasted here by mistake.
  const which = /^\w+$/.test(name) ? name : "named after env:";
  throw invalidArgument(`The environment variable ${which} is not set.`);
}

export function hasLayout({ layout }: Mapping): boolean {
  return Object.values(layout).some((setting) => setting !== undefined);
}

/** A rejects table is always laid out in our way, whatever the mapping says of the source that it came from. */
async function rejectsLayout(
  source: string,
  cwd: string,
  open: OpenTable,
): Promise<TableOptions | undefined> {
  if (!/\.(csv|tsv|xlsx)$/i.test(source) || (await isPattern(source, cwd))) return undefined;
  const layout = { cwd, isKnownColumn: isRejectColumn };
  const table = await open(layout).catch(ownError);
  if (table instanceof ClaimsmithError) return undefined;
  await table.close();
  return isRejectsTable(table.columns) ? layout : undefined;
}

/** A declared table states its class, so a `type` column there is a property. Renamed `Type`, it is not read as the record's own type. */
function withoutTypeColumn(table: Table): Table {
  if (table.siblings === undefined) return table;
  return { ...table, columns: table.columns.map((name) => name.replace(/(?<=^|\.)type$/, "Type")) };
}

async function openRows(rows: Exclude<Source, string>, layout: TableOptions): Promise<Table> {
  if (!(Symbol.iterator in Object(rows) || Symbol.asyncIterator in Object(rows)))
    throw invalidArgument("The source must be a path, a database URL, or row objects.");
  // A query may leave rows out, so to ignore it could issue to people who should get nothing.
  if ((layout.query ?? layout.table ?? layout.sheet) !== undefined)
    throw new ClaimsmithError("invalid_mapping", 'Row objects have no "query", "table" or "sheet".');
  const { openRowObjects } = await import("../table/row-objects.ts");
  return openRowObjects(rows, layout);
}

/** How this process reaches a file or a database, which `written` names as the user or the mapping does. */
export function sourceAccess(
  written: string,
  options: SourceOptions,
  mapping: Mapping,
  concept: Concept | undefined,
  readByMeaning?: TableOptions["readByMeaning"],
): SourceAccess {
  const source = options.open === undefined ? resolveSource(written, options) : written;
  const { cwd, stdin } = options;
  const tableOptions: TableOptions = {
    ...mapping.layout,
    cwd,
    stdin,
    className: concept?.id,
    filter: options.narrowing?.filter,
    snapshot: options.snapshots?.get(written),
    ...wantedColumns(mapping, concept),
    readByMeaning,
  };
  return {
    source,
    options: tableOptions,
    async open(name, added) {
      const open: OpenTable = options.open ?? ((layout) => openTable(name, layout));
      const mayBeRejects = name === source && hasLayout(mapping) && !("path" in mapping);
      const rejects = mayBeRejects ? await rejectsLayout(name, cwd, open) : undefined;
      return withoutTypeColumn(await open({ ...(rejects ?? tableOptions), ...added }));
    },
  };
}

export async function openSource(
  options: SourceOptions,
  mapping: Mapping,
  concept: Concept | undefined,
  readByMeaning?: TableOptions["readByMeaning"],
): Promise<Table> {
  if (typeof options.source !== "string")
    return openRows(options.source, { ...mapping.layout, ...wantedColumns(mapping, concept), readByMeaning });
  const { source, open } = sourceAccess(options.source, options, mapping, concept, readByMeaning);
  return open(source, {});
}

/** Nothing for a mapping with `fields` and no `contexts`, which takes names as they are written and not by their JSON-LD meaning. */
export function meaningReader(
  { model, open }: SourceOptions & { readonly model: Model },
  { fields, contexts }: Mapping,
  concept: Concept | undefined,
  mappingFolder: string,
): TableOptions["readByMeaning"] {
  if (concept === undefined || (fields !== undefined && contexts === undefined)) return undefined;
  if (open !== undefined && contexts?.size)
    throw new ClaimsmithError(
      "invalid_mapping",
      'The mapping of an upload can name no file under "contexts".',
    );
  return async (rows) => {
    const { readByMeaning } = await import("./json-ld/read-by-meaning.ts");
    return readByMeaning(rows, { model, concept, contextFiles: contexts ?? new Map(), mappingFolder });
  };
}
