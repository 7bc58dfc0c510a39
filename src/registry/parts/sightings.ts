/**
 * The dataset rules, in parts. A worker makes the records and notes the values that the checks watch. The coordinator
 * shows those to the same checks as a local run does, in the same order, so it finds the same.
 */
import { ShapeGraph } from "../../engine/derivation/shape-graph.ts";
import type { RecordShape } from "../../engine/shape.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { Row } from "../../table/types.ts";
import type { Concept } from "../../vocab/types.ts";
import type { DatasetCheck, Watch } from "../dataset/check.ts";
import { NumberList } from "../dataset/number-list.ts";
import { showValues } from "../dataset/show-values.ts";
import type { Registry } from "../types.ts";

/** A watch, as plain data. */
export interface WatchedField {
  /** Its place among the concept's shapes. */
  readonly shape: number;
  readonly field: string;
  readonly readsCells?: boolean;
}

/** Plain data. */
export interface Sightings {
  readonly values: readonly string[];
  /** Three numbers for each value: its watch, its path among `paths`, and its row. */
  readonly places: Uint32Array;
  readonly paths: readonly string[];
  /** By number, those whose cells some check reads. */
  readonly rows: ReadonlyMap<number, Row>;
}

const shapesOf = (concept: Concept): RecordShape[] => [...new ShapeGraph(concept).shapes];

export function watchedFields(concept: Concept, watches: readonly Watch[]): WatchedField[] {
  const shapes = shapesOf(concept);
  return watches.map(({ shape, field, check }) => ({
    shape: shapes.indexOf(shape),
    field: field.name,
    readsCells: check.readsCells,
  }));
}

export async function gatherSightings(
  registry: Registry,
  concept: Concept,
  today: string,
  watched: readonly WatchedField[],
): Promise<Sightings> {
  const values: string[] = [];
  const places = new NumberList();
  const paths = new Map<string, number>();
  const rows = new Map<number, Row>();
  const shapes = shapesOf(concept);
  const watches = watched.flatMap(({ readsCells, ...named }, index): Watch[] => {
    const shape = shapes[named.shape];
    const field = shape?.properties.get(named.field);
    // No record can have a shape that is not among the concept's.
    if (shape === undefined) return [];
    if (field === undefined)
      throw new ClaimsmithError(
        "invalid_model",
        `This worker's model has no "${named.field}" in ${shape.typeName}.`,
      );
    const see: DatasetCheck["see"] = (value, path, row) => {
      if (!paths.has(path)) paths.set(path, paths.size);
      if (readsCells) rows.set(row.number, row);
      values.push(value);
      for (const number of [index, paths.get(path) ?? 0, row.number]) places.push(number);
    };
    return [{ shape, field, check: { see } }];
  });
  await showValues(registry, concept, today, watches);
  return { values, places: places.toArray(), paths: [...paths.keys()], rows };
}

export function showSightings({ values, places, paths, rows }: Sightings, watches: readonly Watch[]): void {
  for (const [index, value] of values.entries()) {
    const [watch = 0, path = 0, number = 0] = [
      places[index * 3],
      places[index * 3 + 1],
      places[index * 3 + 2],
    ];
    watches[watch]?.check.see(value, paths[path] ?? "", rows.get(number) ?? { number, cells: [] });
  }
}
