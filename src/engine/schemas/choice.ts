import { ClaimsmithError, type Problem } from "../../errors.ts";
import type { JsonObject } from "../../json.ts";
import type { Documents, SchemaDocument } from "./documents.ts";

export interface Candidate {
  readonly document: SchemaDocument;
  /** The first thing that keeps an object from matching. */
  readonly mismatch: (record: JsonObject) => Problem | undefined;
}

/** The match that extends every other match, if anything matches. Throws `ambiguous_schema` on a tie. */
export function mostSpecific<C extends Candidate>(
  candidates: readonly C[],
  record: JsonObject,
  documents: Documents,
): C | undefined {
  const matches = candidates.filter(({ mismatch }) => mismatch(record) === undefined);
  const best = matches.filter(
    ({ document }) => !matches.some((other) => documents.descends(other.document, document)),
  );
  if (best.length <= 1) return best[0];
  const names = best.map(({ document }) => document.name).join(" and ");
  throw new ClaimsmithError(
    "ambiguous_schema",
    `An object matches ${names}, and none of them extends the rest.`,
  );
}
