import { dirname, resolve } from "node:path";
import { closingOnError } from "../closing.ts";
import { ClaimsmithError, type Fault, faultsError } from "../errors.ts";
import { joinPath } from "../json.ts";
import type { Model } from "../vocab/model.ts";
import type { Concept } from "../vocab/types.ts";
import { bindMapping } from "./mapping/bind.ts";
import { claimName } from "./mapping/claim-paths.ts";
import { headerMapping, type Mapping, readMappingFile } from "./mapping/mapping-file.ts";
import type { Headers, TablePlan } from "./mapping/plan.ts";
import { closeTables, openTables, type SourceOptions } from "./open-source.ts";
import { compileMending } from "./read/mending.ts";
import { type OpenTables, type ProfileOptions, profileTable } from "./read/profile.ts";
import { compileRowReader } from "./read/row-reader.ts";
import { describeTrace, locateProblem } from "./read/tracing.ts";
import type { FilledClaim, Registry, RegistryRow } from "./types.ts";
import type { Trace } from "./values/read-log.ts";

/**
 * Which column fills which claim: the path of a mapping file, or an object with the same settings.
 *
 * @example
 * const mapping: MappingSource = { key: "ID", fields: { given_name: "First name" } };
 */
export type MappingSource = string | Readonly<Record<string, unknown>>;

export interface RegistryOptions extends SourceOptions, ProfileOptions {
  readonly model: Model;
  /** A concept of the model, or a credential type's `issued` view. */
  readonly concept: Concept;
  /** Without one, the headers name the claims. */
  readonly mapping?: MappingSource;
  /** The mapping itself, which `mapping` then only names. */
  readonly mappingText?: string;
  /** Overrides the mapping's. */
  readonly system?: string;
  readonly keepCodes?: boolean;
  /** Whether the caller will use the claim at a path, which has no list positions. Other claims are not read. */
  readonly wanted?: (path: string) => boolean;
  /** Most of it is meant to stay unread, so no notice lists the columns and claims that are left out. */
  readonly isExcerpt?: boolean;
}

type MappingFile = Parameters<typeof readMappingFile>[0];

function headersOf({ table, joins }: OpenTables): Headers {
  return { name: table.name, columns: table.columns, joins: joins.map(headersOf) };
}

function filledClaims(plan: TablePlan, prefix: string): FilledClaim[] {
  return [
    ...plan.fields.map(({ path, spelling, column }) => ({
      path: joinPath(prefix, claimName(path)),
      column: prefix === "" ? column?.name : undefined,
      system: spelling.system,
    })),
    ...plan.joins.flatMap(({ path, table }) => filledClaims(table, joinPath(prefix, claimName(path)))),
  ];
}

async function profiled(plan: TablePlan, tables: OpenTables, options: RegistryOptions): Promise<Registry> {
  if (plan.joins.length === 0 && plan.fields.every(({ path }) => claimName(path) === "type")) {
    throw new ClaimsmithError(
      "invalid_source",
      `No column of ${plan.name} fills a claim of ${options.concept.typeName}. Name the columns in a mapping ("claimsmith mapping suggest" drafts one).`,
    );
  }
  const outcome = await profileTable(plan, tables, options);
  const { profile, notices, orphans, carried, digest, lastRow } = outcome;
  const read = compileRowReader(plan, profile, options);
  const mend = compileMending(plan, profile);
  const tracesOf = ({ source }: RegistryRow): Trace[] => {
    const traces: Trace[] = [];
    read(source, traces);
    return traces;
  };
  return {
    plan,
    name: plan.name,
    columns: plan.columns,
    keyColumn: plan.key?.name,
    holderKeyColumn: plan.holderKey?.name,
    system: plan.system,
    rowCount: profile.rowCount,
    lastRow,
    notices,
    unusedColumns: plan.unusedColumns,
    filledClaims: filledClaims(plan, ""),
    orphans,
    orphanRows: orphans.first,
    partial: tables.table.partial,
    siblings: tables.table.siblings,
    digest,
    conventions: carried,
    async *rows(batchRows = Infinity) {
      for await (const batch of tables.table.rows(batchRows)) {
        for (let start = 0; start < batch.length; start += batchRows)
          yield batch.slice(start, start + batchRows).map((row) => read(row));
      }
    },
    locate: (row, problem) => locateProblem(options.concept, tracesOf(row), problem),
    explain: (row) => tracesOf(row).map(describeTrace),
    cellsToMend: (row, problems) => mend(row.source, problems),
    close: () => outcome.close().finally(() => closeTables(tables)),
  };
}

/** An object is read as the JSON file that it would make in the working folder. */
async function mappingFileOf({ cwd, mapping = "", mappingText }: RegistryOptions): Promise<MappingFile> {
  if (typeof mapping === "string")
    return { path: resolve(cwd, mapping), shownAs: mapping, text: mappingText };
  const { plainDataText } = await import("../table/row-objects.ts");
  const text = plainDataText(mapping, (cause) => {
    throw new ClaimsmithError("invalid_mapping", `The mapping can't be read: ${cause}.`);
  });
  return { path: resolve(cwd, "mapping"), shownAs: "mapping", text: text.normalize("NFC") };
}

/** The mapping, and the path from which the files that it names are found. Adds what is wrong to `faults`. */
export async function readMapping(
  options: RegistryOptions,
  faults: Fault[],
): Promise<{ mapping: Mapping; path: string }> {
  const system = options.model.system(options.system);
  const file = await mappingFileOf(options);
  const mapping =
    options.mapping === undefined
      ? headerMapping(system)
      : await readMappingFile(file, options.model, system, faults);
  return { mapping, path: file.path };
}

/** Opens a source, checks the mapping against it, and profiles it. The caller closes it. */
export async function openRegistry(options: RegistryOptions): Promise<Registry> {
  const { concept, wanted, isExcerpt } = options;
  const faults: Fault[] = [];
  const { mapping, path } = await readMapping(options, faults);

  const mappingError = (): ClaimsmithError => faultsError("invalid_mapping", "The mapping", faults);
  try {
    const tables = await openTables(options, mapping, concept, dirname(path));
    return await closingOnError({ close: () => closeTables(tables) }, () => {
      const plan = bindMapping(concept, mapping, headersOf(tables), { wanted, isExcerpt, faults });
      if (faults.length > 0) throw mappingError();
      return profiled(plan, tables, options);
    });
  } catch (error) {
    // A faulty mapping is the likelier cause of a source that will not open, so it is reported first.
    throw faults.length > 0 && error instanceof ClaimsmithError ? mappingError() : error;
  }
}
