import { compileDerivation } from "../../engine/derive.ts";
import { compileWalk, forEachValue, type Visit } from "../../engine/rules/walk.ts";
import type { Row } from "../../table/types.ts";
import { fillTypes } from "../../vocab/records.ts";
import type { Concept } from "../../vocab/types.ts";
import type { Registry } from "../types.ts";
import { comparable, type Watch } from "./check.ts";

/** Reads every record, and shows each check the values of its field. */
export async function showValues(
  registry: Registry,
  concept: Concept,
  today: string,
  watches: readonly Watch[],
): Promise<void> {
  const visits = watches.map(({ shape, field, check }) => {
    const visit: Visit<Row> = (site, row) =>
      forEachValue(site, field, (value, path) => check.see(comparable(value), path, row));
    return { shape, visit };
  });
  const walk = compileWalk(concept, visits);
  const derivation = watches.some(({ field }) => field.expression !== undefined)
    ? compileDerivation(concept)
    : undefined;
  for await (const rows of registry.rows()) {
    for (const row of rows) {
      // A row that is refused for another cell still shares its value with its twin.
      const record = row.kind === "record" ? row.record : row.kind === "refused" && row.partial;
      if (!record) continue;
      if (derivation !== undefined) {
        fillTypes(concept, record);
        derivation.apply(record, today);
      }
      walk(record, row.source);
    }
  }
}
