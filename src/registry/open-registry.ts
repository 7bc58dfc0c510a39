import { dirname, resolve } from "node:path";
import { closingOnError } from "../closing.ts";
import { ClaimsmithError, type Fault, faultsError } from "../errors.ts";
import type { Model } from "../vocab/model.ts";
import type { Concept } from "../vocab/types.ts";
import { bindMapping } from "./mapping/bind.ts";
import { claimName } from "./mapping/claim-paths.ts";
import { headerMapping, type Mapping, readMappingFile } from "./mapping/mapping-file.ts";
import type { Headers, TablePlan } from "./mapping/plan.ts";
import type { SourceOptions } from "./open-source.ts";
import { closeTables, openTables } from "./open-tables.ts";
import { type OpenTables, type ProfileOptions, profileTable } from "./read/profile.ts";
import { registryOf } from "./registry-of.ts";
import type { Registry } from "./types.ts";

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

export function headersOf({ table, joins }: OpenTables): Headers {
  return { name: table.name, columns: table.columns, joins: joins.map(headersOf) };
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

export interface OpenMapping {
  readonly mapping: Mapping;
  /** From which the files that it names are found. */
  readonly folder: string;
  /** Checks it against the tables' headers. */
  bind(headers: Headers): TablePlan;
}

/** Reads the mapping for a step that opens its source. */
export async function withMapping<Result>(
  options: RegistryOptions,
  step: (opened: OpenMapping) => Promise<Result>,
): Promise<Result> {
  const { concept, wanted, isExcerpt } = options;
  const faults: Fault[] = [];
  const { mapping, path } = await readMapping(options, faults);
  const mappingError = (): ClaimsmithError => faultsError("invalid_mapping", "The mapping", faults);
  function bind(headers: Headers): TablePlan {
    const plan = bindMapping(concept, mapping, headers, { wanted, isExcerpt, faults });
    if (faults.length > 0) throw mappingError();
    if (plan.joins.length > 0 || plan.fields.some((field) => claimName(field.path) !== "type")) return plan;
    throw new ClaimsmithError(
      "invalid_source",
      `No column of ${plan.name} fills a claim of ${concept.typeName}. Name the columns in a mapping ("claimsmith mapping suggest" drafts one).`,
    );
  }
  try {
    return await step({ mapping, folder: dirname(path), bind });
  } catch (error) {
    // A faulty mapping is the likelier cause of a source that will not open, so it is reported first.
    throw faults.length > 0 && error instanceof ClaimsmithError ? mappingError() : error;
  }
}

/** Opens a source, checks the mapping against it, and profiles it. The caller closes it. */
export function openRegistry(options: RegistryOptions): Promise<Registry> {
  return withMapping(options, async ({ mapping, folder, bind }) => {
    const tables = await openTables(options, mapping, options.concept, folder);
    return closingOnError({ close: () => closeTables(tables) }, async () => {
      const plan = bind(headersOf(tables));
      const outcome = await profileTable(plan, tables, options);
      const close = (): Promise<void> => outcome.close().finally(() => closeTables(tables));
      return registryOf(plan, tables.table, { ...outcome, close }, options);
    });
  });
}
