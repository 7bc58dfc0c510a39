/** Keys, and the relations that use them. */
import type { Concept, Property } from "./types.ts";

export function keyPropertyOf({ keyProperty, properties }: Concept): Property | undefined {
  return keyProperty === undefined ? undefined : properties.get(keyProperty);
}

/** The widest ancestor that has the same key. No two records of it or of its subtypes share one. */
export function keyScopeOf(concept: Concept): Concept {
  const own = concept.viewOf ?? concept;
  const parent = own.supertypes.find(
    ({ keyProperty }) => keyProperty !== undefined && keyProperty === own.keyProperty,
  );
  return parent === undefined ? own : keyScopeOf(parent);
}

/** Whether a concept is another, or one of its subtypes. */
export function isKindOf(concept: Concept, ancestor: Concept): boolean {
  const own = concept.viewOf ?? concept;
  return own === ancestor || ancestor.descendants.includes(own);
}

/** Whether the related record lies in the columns of the one that holds it. */
export function isInline({ concept, multiple }: Property): boolean {
  return concept?.layout === "inline" && !multiple;
}

/** The concept that a property relates to, if its values can say which record: by a key, or inline. */
export function relationTarget(property: Property): Concept | undefined {
  const { concept, references, type } = property;
  if (concept !== undefined)
    return concept.keyProperty !== undefined || isInline(property) ? (concept.viewOf ?? concept) : undefined;
  return references !== undefined && keyPropertyOf(references)?.type === type ? references : undefined;
}
