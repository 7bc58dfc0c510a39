/** Puts the values of a row together into a nested record. */
import { groupBy } from "../../group-by.ts";
import { type Json, type JsonObject, joinPath, pathJoiner, setOwn } from "../../json.ts";
import type { Row } from "../../table/types.ts";
import type { PathStep } from "../mapping/claim-paths.ts";
import type { ReadLog } from "../values/read-log.ts";

export type PartReader<Value = Json> = (row: Row, path: string, log: ReadLog) => Value | undefined;

export interface Part {
  readonly steps: readonly PathStep[];
  readonly read: PartReader;
  readonly isConstant: boolean;
}

/** Members follow the model's order, so that moving a column changes nothing in the record. */
function rankOf({ steps: [step] }: Part): number {
  return step === undefined ? -1 : [...step.owner.properties.keys()].indexOf(step.name);
}

/** The value at the first step that all of `parts` share. */
function valueBuilder(parts: readonly Part[], isItem: boolean): PartReader {
  const leaf = parts.find(({ steps }) => steps.length === 1);
  const inner = parts.map((part) => ({ ...part, steps: part.steps.slice(1) }));
  return leaf?.read ?? recordBuilder(inner, isItem);
}

/** Positions only order the items: an empty one leaves no hole. */
function listBuilder(parts: readonly Part[]): PartReader {
  const items = [...groupBy(parts, ({ steps }) => steps[0]?.index ?? 0)]
    .sort(([a], [b]) => a - b)
    .map(([, group]) => valueBuilder(group, true));
  return (row, path, log) => {
    const list: Json[] = [];
    for (const read of items) {
      const [traced, refused] = [log.traces?.length ?? 0, log.problems.length];
      const value = read(row, joinPath(path, list.length), log);
      if (value !== undefined) list.push(value);
      else if (log.problems.length === refused) log.traces?.splice(traced);
    }
    return list.length > 0 ? list : undefined;
  };
}

/** An item of a list is left out when its cells are all empty, even if constants would give it members. */
export function recordBuilder(parts: readonly Part[], isItem = false): PartReader<JsonObject> {
  const ordered = parts.toSorted((a, b) => rankOf(a) - rankOf(b));
  const members = [...groupBy(ordered, ({ steps }) => steps[0]?.name ?? "")].map(([name, group]) => ({
    name,
    pathIn: pathJoiner(name),
    read: group[0]?.steps[0]?.index === undefined ? valueBuilder(group, false) : listBuilder(group),
    counts: !isItem || group.some((part) => !part.isConstant) || parts.every((part) => part.isConstant),
  }));
  return (row, path, log) => {
    const record: JsonObject = {};
    let isFilled = false;
    for (const { name, pathIn, read, counts } of members) {
      const value = read(row, pathIn(path), log);
      if (value === undefined) continue;
      setOwn(record, name, value);
      isFilled ||= counts;
    }
    return isFilled ? record : undefined;
  };
}
