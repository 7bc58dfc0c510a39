/** Which members a record has, as an issuer gives it and as a verifier gets it. */
import { heldProperties } from "../../../vocab/generate/members.ts";
import type { Claim, Concept, Property } from "../../../vocab/types.ts";

/** `Subject` is what an issuer gives, and `Claims` what a verifier gets. */
export type Side = "Subject" | "Claims";

export interface Member {
  readonly property: Property;
  readonly isRequired: boolean;
  /** The claims inside it, where the credential type lists them. */
  readonly claims?: readonly Claim[];
}

/** An included concept is filled in when it is left out, so it is needed only for what it holds. */
function isDemanded(owner: Concept, { name, required, expression, concept }: Property): boolean {
  if (!required || expression !== undefined) return false;
  if (concept === undefined || owner.viewOf?.properties.has(name) !== false) return true;
  return [...concept.properties.values()].some((inner) => isDemanded(concept, inner));
}

/** An issuer gives whatever a formula may read, and nothing that one computes. A verifier gets only `claims`. */
export function membersOf(side: Side, concept: Concept, claims?: readonly Claim[]): Member[] {
  if (side === "Subject") {
    return [...concept.properties.values()]
      .filter(({ expression }) => expression === undefined)
      .map((property) => ({ property, isRequired: isDemanded(concept, property) }));
  }
  return heldProperties(concept).flatMap((property) => {
    const claim = claims?.find(({ name }) => name === property.name);
    return claims && !claim ? [] : { property, isRequired: property.required, claims: claim?.members };
  });
}
