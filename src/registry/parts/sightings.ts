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
import { hashOf, KeyHashes, positionIn } from "../read/keys.ts";
import { commonHashes, repeatedHashes } from "../read/repeated-keys.ts";
import type { Registry } from "../types.ts";

/** Far less than the longest text that can be made. */
const CHARACTERS_IN_A_BATCH = 2 ** 22;

/** A watch, as plain data. */
export interface WatchedField extends Pick<DatasetCheck, "readsCells" | "seeksRepeats"> {
  /** Its place among the concept's shapes. */
  readonly shape: number;
  readonly field: string;
}

/** A batch of values, as plain data that costs little to take in. */
export interface Sightings {
  /** The values, end to end. */
  readonly text: string;
  /** Four numbers for each value: its watch, its path among `paths`, its row, and where it ends in `text`. */
  readonly places: Uint32Array;
  readonly paths: readonly string[];
  /** Sorted, of the values of the checks that seek repeats. */
  readonly hashes: Float64Array;
  /** By number, those whose cells some check reads. */
  readonly rows: ReadonlyMap<number, Row>;
}

class SightingsBuilder {
  characters = 0;
  readonly #values: string[] = [];
  readonly #places = new NumberList();
  readonly #paths = new Map<string, number>();
  readonly #hashes = new KeyHashes();
  readonly #rows = new Map<number, Row>();

  add(
    watch: number,
    { readsCells, seeksRepeats }: WatchedField,
    value: string,
    path: string,
    row: Row,
  ): void {
    if (!this.#paths.has(path)) this.#paths.set(path, this.#paths.size);
    if (readsCells) this.#rows.set(row.number, row);
    if (seeksRepeats) this.#hashes.add(value);
    this.#values.push(value);
    this.characters += value.length;
    for (const number of [watch, this.#paths.get(path) ?? 0, row.number, this.characters])
      this.#places.push(number);
  }

  finish(): Sightings {
    const paths = [...this.#paths.keys()];
    return {
      text: this.#values.join(""),
      places: this.#places.toArray(),
      paths,
      hashes: this.#hashes.sorted(),
      rows: this.#rows,
    };
  }
}

const shapesOf = (concept: Concept): RecordShape[] => [...new ShapeGraph(concept).shapes];

export function watchedFields(concept: Concept, watches: readonly Watch[]): WatchedField[] {
  const shapes = shapesOf(concept);
  return watches.map(({ shape, field, check }) => ({
    shape: shapes.indexOf(shape),
    field: field.name,
    readsCells: check.readsCells,
    seeksRepeats: check.seeksRepeats,
  }));
}

export async function gatherSightings(
  registry: Registry,
  concept: Concept,
  today: string,
  watched: readonly WatchedField[],
): Promise<Sightings[]> {
  const batches: Sightings[] = [];
  let batch = new SightingsBuilder();
  const shapes = shapesOf(concept);
  const watches = watched.flatMap((named, index): Watch[] => {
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
      batch.add(index, named, value, path, row);
      if (batch.characters < CHARACTERS_IN_A_BATCH) return;
      batches.push(batch.finish());
      batch = new SightingsBuilder();
    };
    return [{ shape, field, check: { see } }];
  });
  await showValues(registry, concept, today, watches);
  return [...batches, batch.finish()];
}

function showBatch(
  { text, places, paths, hashes, rows }: Sightings,
  watches: readonly Watch[],
  repeated: Float64Array,
): void {
  const suspects = commonHashes(hashes, repeated);
  for (let at = 0; at < places.length; at += 4) {
    const check = watches[places[at] ?? 0]?.check;
    if (check === undefined || (check.seeksRepeats && suspects.length === 0)) continue;
    const value = text.slice(at === 0 ? 0 : places[at - 1], places[at + 3]);
    if (check.seeksRepeats && positionIn(suspects, hashOf(value)) === undefined) continue;
    const number = places[at + 2] ?? 0;
    check.see(value, paths[places[at + 1] ?? 0] ?? "", rows.get(number) ?? { number, cells: [] });
  }
}

/** `ofParts` is in row order. Which values repeat is known only at its end, so until then they are all held back. */
export async function showSightings(
  ofParts: AsyncIterable<readonly Sightings[]>,
  watches: readonly Watch[],
): Promise<void> {
  const mustWait = watches.some(({ check }) => check.seeksRepeats);
  const held: Sightings[] = [];
  for await (const batches of ofParts) {
    if (mustWait) held.push(...batches);
    else for (const batch of batches) showBatch(batch, watches, new Float64Array());
  }
  const repeated = repeatedHashes(held.map(({ hashes }) => hashes));
  for (const batch of held) showBatch(batch, watches, repeated);
}
