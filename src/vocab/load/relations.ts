/** A concept's `key` and `layout`, and a property's `inverse`. */
import type { Fault } from "../../errors.ts";
import { didYouMean } from "../../suggest.ts";
import { isKindOf, relationTarget } from "../relations.ts";
import { type Concept, type Inverse, LAYOUTS, type Property } from "../types.ts";
import type { YamlValue } from "../yaml/value.ts";
import { checkName } from "./entry.ts";

const KEY_TYPES: readonly Property["type"][] = ["string", "uri", "integer", "decimal", "date"];

export function readInverse(value: YamlValue): Inverse | undefined {
  const isFull = value.kind === "map";
  if (isFull) value.allowKeys(["name", "cardinality"]);
  const name = (isFull ? value.get("name").required() : value).text();
  if (name === undefined || !checkName(name, value)) return undefined;
  return { name, multiple: value.get("cardinality").oneOf(["single", "multiple"]) !== "single" };
}

/** `sources` are what the concept's ancestors and then the concept say. Its properties are already inherited. */
export function readKeyAndLayout(
  concept: Concept,
  sources: readonly YamlValue[],
): Pick<Concept, "keyProperty" | "layout"> {
  const stated = (name: string): YamlValue[] =>
    sources.map((source) => source.get(name)).filter(({ kind }) => kind !== "none");
  const layout = stated("layout").at(-1)?.oneOf(LAYOUTS);
  const [key, ...later] = stated("key");
  const name = key?.text();
  if (key === undefined || name === undefined) return { layout };
  for (const other of later)
    if (other.text() !== name) other.fault(`"${concept.key}" already has the key "${name}".`);
  const property = concept.properties.get(name);
  if (property === undefined)
    key.fault(`"${concept.key}" has no property "${name}".${didYouMean(name, concept.properties.keys())}`);
  else if (
    property.multiple ||
    (property.expression ?? property.references) !== undefined ||
    !KEY_TYPES.includes(property.type)
  )
    key.fault(
      `A key is one value that is not derived and no reference, of the type ${KEY_TYPES.join(", ")}. "${name}" is not.`,
    );
  return { keyProperty: name, layout };
}

export function inverseFaults(concepts: Iterable<Concept>, properties: Iterable<Property>): Fault[] {
  const all = [...concepts];
  const faults: Fault[] = [];
  const taken = new Map<string, Property>();
  for (const property of properties) {
    const { inverse, place, name } = property;
    if (inverse === undefined) continue;
    const target = relationTarget(property);
    if (target === undefined) {
      const message = `"${name}" has an inverse, so it must hold an inline concept or one with a key, or have "references" and the type of that concept's key.`;
      faults.push({ ...place, message });
      continue;
    }
    for (const concept of all.filter((candidate) => isKindOf(candidate, target))) {
      const rival = concept.properties.get(inverse.name) ?? taken.get(`${concept.key}.${inverse.name}`);
      taken.set(`${concept.key}.${inverse.name}`, property);
      if (rival !== undefined)
        faults.push({
          ...place,
          message: `"${concept.key}" already has "${inverse.name}", through "${rival.key}".`,
        });
    }
  }
  return faults;
}
