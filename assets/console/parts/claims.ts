/** Claims under the name of whose they are. The service gives them in the model's order. */
import type { ClaimName } from "../../../src/server/console/schemas/shared.ts";
import { words } from "../language.ts";
import { type Child, make } from "./dom.ts";

/** Such as "Mother: Given name". */
export const fullLabel = ({ roles, name }: ClaimName): string => words.joined([...roles, name]);

/** The subject's own come first, with an empty `whose`, so that none seems to belong under another's heading. */
export function byWhose<Claim extends ClaimName>(
  claims: readonly Claim[],
): [whose: string, claims: Claim[]][] {
  const groups = new Map<string, Claim[]>([["", []]]);
  for (const claim of claims) {
    const whose = words.joined(claim.roles);
    groups.set(whose, [...(groups.get(whose) ?? []), claim]);
  }
  return [...groups].filter(([, own]) => own.length > 0);
}

export function lines(pairs: readonly (readonly [term: string, value: Child])[]): HTMLElement {
  const rows = pairs.map(([term, value]) => make("div", {}, make("dt", {}, term), make("dd", {}, value)));
  return make("dl", "lines", ...rows);
}

export function claimList(claims: readonly (ClaimName & { readonly value: string })[]): HTMLElement {
  const groups = byWhose(claims).map(([whose, own]) =>
    make(
      "div",
      whose === "" ? {} : { className: "person", role: "group", ariaLabel: whose },
      whose !== "" && make("p", "whose", whose),
      lines(own.map(({ name, value }) => [name, make("bdi", {}, value)])),
    ),
  );
  return make("div", "claims", ...groups);
}
