/** The keys that JSON rows have, and the columns that those make. */
import { LIMITS } from "../../limits.ts";
import { invalidSource, tooManyColumns } from "../refusals.ts";

/** Plain data. */
export interface JsonShape {
  /** By dotted name, in the order first met: whether some row has a value there. */
  readonly hasValue: Map<string, boolean>;
  /** The keys that have members in some row. */
  readonly parents: Set<string>;
  firstFault?: string;
}

/** The shape of all the rows, from those of their parts in order. */
export function mergeShapes(name: string, shapes: readonly JsonShape[]): JsonShape {
  const merged: JsonShape = { hasValue: new Map(), parents: new Set() };
  for (const { hasValue, parents, firstFault } of shapes) {
    for (const [column, isFilled] of hasValue)
      if (!merged.hasValue.get(column)) merged.hasValue.set(column, isFilled);
    for (const key of parents) merged.parents.add(key);
    merged.firstFault ??= firstFault;
    if (merged.hasValue.size > LIMITS.columns) throw tooManyColumns(name);
  }
  return merged;
}

/** None if there are no records. */
export function columnsOf(
  tableName: string,
  { hasValue, parents, firstFault }: JsonShape,
  optionalColumns: readonly string[] = [],
): string[] {
  if (hasValue.size === 0) {
    if (firstFault !== undefined) throw invalidSource(tableName, `it holds no records: ${firstFault}`);
    return [];
  }
  // `"address": null` beside rows with `address.city` is an absent object, not a column.
  const names = [...hasValue.keys()];
  const columns = names.filter(
    (column) => hasValue.get(column) || !names.some((other) => other.startsWith(`${column}.`)),
  );
  // A path into a list is no column of its own: the one that it starts at is.
  for (const name of optionalColumns.map((path) => path.replace(/(?:\[|\.\d+(?=$|[.[])).*/s, ""))) {
    const isThere = (column: string): boolean => column.toLowerCase() === name.toLowerCase();
    const isInside = (column: string): boolean => name.startsWith(`${column}.`) && !parents.has(column);
    if (!columns.some((column) => isThere(column) || isInside(column))) columns.push(name);
  }
  return columns;
}
