/** How records relate to concepts. */
import { isJsonObject, itemsOf, type JsonObject } from "../json.ts";
import type { Concept, Property } from "./types.ts";

/** The subtype that a record's `type` names, or else the declared concept. */
export function conceptOf(declared: Concept, record: JsonObject): Concept {
  return declared.descendants.find((subtype) => subtype.typeName === record.type) ?? declared;
}

/** The concept itself, and every concept that a record of it can hold at any depth. */
export function reachableConcepts(root: Concept): Set<Concept> {
  const reached = new Set([root]);
  for (const concept of reached) {
    for (const subtype of concept.descendants) reached.add(subtype);
    for (const property of concept.properties.values()) if (property.concept) reached.add(property.concept);
  }
  return reached;
}

/**
 * Copies a concept with its subtypes and all that it holds, each once, so cycles are kept. `start` gives a new
 * object for a concept, or the concept itself to leave it and everything inside it as it is.
 */
export function conceptCopier(
  start: (concept: Concept) => Concept,
  change: (property: Property) => Property,
): (concept: Concept) => Concept {
  const copies = new Map<Concept, Concept>();
  return function copy(concept: Concept): Concept {
    const known = copies.get(concept);
    if (known !== undefined) return known;
    const made = start(concept);
    copies.set(concept, made);
    if (made === concept) return made;
    const descendants = concept.descendants.map(copy);
    const properties = new Map<string, Property>();
    for (const [name, property] of concept.properties)
      properties.set(name, { ...change(property), concept: property.concept && copy(property.concept) });
    return Object.assign(made, { descendants, properties });
  };
}

/** The property at a dotted path. List positions in the path are passed over. */
export function propertyAt(root: Concept, path: string): Property | undefined {
  let property: Property | undefined;
  let concept: Concept | undefined = root;
  for (const step of path.split(".")) {
    if (property?.multiple && /^\d+$/.test(step)) continue;
    property = concept?.properties.get(step);
    if (property === undefined) return undefined;
    concept = property.concept;
  }
  return property;
}

/** Gives the record, and each record inside it, its `type` where it has none. */
export function fillTypes(declared: Concept, record: JsonObject): void {
  record.type ??= declared.typeName;
  const { properties } = conceptOf(declared, record);
  for (const name of Object.keys(record)) {
    const value = record[name];
    const concept = typeof value === "object" ? properties.get(name)?.concept : undefined;
    if (concept === undefined) continue;
    for (const item of itemsOf(value)) if (isJsonObject(item)) fillTypes(concept, item);
  }
}
