/** Cells as a dataset's values and keys, by the rules that read a registry. */
import { findRule } from "../../engine/rules/rule.ts";
import type { Json } from "../../json.ts";
import type { Cell } from "../../table/types.ts";
import { keyPropertyOf, relationTarget } from "../../vocab/relations.ts";
import type { Property } from "../../vocab/types.ts";
import type { ColumnConventions } from "../values/conventions.ts";
import { ReadLog } from "../values/read-log.ts";
import type { ValueRules } from "../values/scalar-reader.ts";
import { ValueReaders } from "../values/value-reader.ts";
import type { DatasetFaults, Spot } from "./faults.ts";

/** What a mapping would say of how values are written. */
export type ValueSpelling = Pick<ValueRules, "dateFormat" | "decimal" | "timezone" | "separator">;

export type CellReader = (cell: Cell, spot: Spot) => Json | undefined;

const MAPPING_ADVICE = /set (date_format|decimal|timezone|separator)(?: for this field)? in the mapping/;
const NO_MAPPING = "write it unambiguously, since no mapping applies to this table";

/** The property whose values a cell holds: for a relation, keys of the related class. */
function heldProperty(property: Property): Property {
  const target = relationTarget(property);
  const key = target && keyPropertyOf(target);
  return key === undefined ? property : { ...key, multiple: property.multiple, rules: property.rules };
}

/** Gives nothing for a cell that is empty, or that it has added to `faults`. With no `spelling`, no flag sets one. */
export function cellReader(
  property: Property,
  spelling: ValueSpelling | undefined,
  faults: DatasetFaults,
  conventions: ColumnConventions = {},
): CellReader {
  const separator = findRule(property, "list") ? undefined : spelling?.separator;
  const read = new ValueReaders({ ...spelling, separator, conventions, empty: [] }).whole(
    heldProperty(property),
  );
  return (cell, spot) => {
    if (cell === null) return undefined;
    const log = new ReadLog();
    const value = read(cell, "", log);
    const [problem] = log.problems;
    if (problem === undefined) return Array.isArray(value) && value.length === 0 ? undefined : value;
    const clause = problem.message.replace(MAPPING_ADVICE, (_, key: string) =>
      spelling ? `pass --${key.replace("_", "-")}` : NO_MAPPING,
    );
    return faults.add(spot, problem.code, clause);
  };
}
