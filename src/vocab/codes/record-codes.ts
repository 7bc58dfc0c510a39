import type { Problem } from "../../errors.ts";
import { isJsonObject, type Json, type JsonObject, type JsonScalar, joinPath, setOwn } from "../../json.ts";
import { conceptOf } from "../records.ts";
import type { Concept, Property } from "../types.ts";
import { Coder } from "./coder.ts";
import type { CodeStep } from "./translate.ts";

export interface CodeChange {
  readonly path: string;
  readonly system: string;
  readonly from: JsonScalar;
  readonly to: JsonScalar;
}

export interface RecodedRecord {
  /** A copy, without the values that have no counterpart. */
  readonly record: JsonObject;
  /** The values that came out different. */
  readonly changes: CodeChange[];
  /** One for each value left out. Its `code` is the outcome. */
  readonly problems: Problem[];
}

type Log = Omit<RecodedRecord, "record">;

export type Recode = (concept: Concept, record: JsonObject) => RecodedRecord;

/**
 * Maps every code of a record, at any depth: `read` takes the system's codes to canonical, exactly as spelled,
 * and `write` goes the other way. Whatever is not a code is copied for the schema to judge. `isExact` is for a
 * credential type that fixes its system: no canonical code stands in for one of the system's, and each reads back.
 */
export function createRecoder(
  direction: "read" | "write",
  system: string | undefined,
  isExact = false,
): Recode {
  const coders = new Map<Property, Coder | undefined>();

  function translate(coder: Coder, value: JsonScalar): CodeStep | undefined {
    if (direction === "write") return isExact ? coder.writeExactly(value) : coder.write(value);
    if (isExact) return coder.readExactly(value);
    return coder.isCode(value) ? coder.read(String(value)) : undefined;
  }

  function coderOf(property: Property): Coder | undefined {
    if (!coders.has(property)) coders.set(property, Coder.of(property, system));
    return coders.get(property);
  }

  /** The value is at `name` in `parent`. Most values are no codes, and never need their path. */
  function recodeValue(
    property: Property,
    value: Json,
    parent: string,
    name: string | number,
    log: Log,
  ): Json | undefined {
    if (value === null) return value;
    if (Array.isArray(value)) {
      const path = joinPath(parent, name);
      const items = value.map((item, index) => recodeValue(property, item, path, index, log));
      return items.filter((item) => item !== undefined);
    }
    if (isJsonObject(value)) {
      const { concept } = property;
      return concept === undefined ? value : recodeRecord(concept, value, joinPath(parent, name), log);
    }
    const coder =
      property.vocabulary === undefined && property.tables.size === 0 ? undefined : coderOf(property);
    const step = coder && translate(coder, value);
    if (coder === undefined || step === undefined) return value;
    const path = joinPath(parent, name);
    if (step.outcome !== "mapped") {
      log.problems.push(coder.problem(step, direction, path));
      return undefined;
    }
    if (step.value !== value)
      log.changes.push({ path, system: system ?? "standard", from: value, to: step.value });
    return step.value;
  }

  function recodeRecord(declared: Concept, record: JsonObject, path: string, log: Log): JsonObject {
    const copy: JsonObject = {};
    const { properties } = conceptOf(declared, record);
    for (const name of Object.keys(record)) {
      const value = record[name] as Json;
      const property = properties.get(name);
      const recoded = property === undefined ? value : recodeValue(property, value, path, name, log);
      if (recoded !== undefined) setOwn(copy, name, recoded);
    }
    return copy;
  }

  return (concept, record) => {
    const log: Log = { changes: [], problems: [] };
    return { record: recodeRecord(concept, record, "", log), changes: log.changes, problems: log.problems };
  };
}
