/** Chooses how a registry is searched for one key, and says what that way leaves unchecked. */
import { ShapeGraph } from "../../engine/derivation/shape-graph.ts";
import { DATASET_RULES, isNamed } from "../../engine/rules/rule.ts";
import { ruleUses } from "../../engine/rules/walk.ts";
import { isDatabaseUrl } from "../../table/sql/address.ts";
import { reachableConcepts } from "../../vocab/records.ts";
import { keyPropertyOf, relationTarget } from "../../vocab/relations.ts";
import type { Concept } from "../../vocab/types.ts";
import { resolveSource } from "../open-source.ts";
import type { Finder } from "./found-row.ts";
import { DATABASE_MINUTES, IndexedFinder } from "./indexed-finder.ts";
import { canNarrow, hasPaddedKeys, planOf, QueryFinder } from "./query-finder.ts";
import { type LookupOptions, sourcesOf } from "./sources.ts";

/** The rules that would refuse a row, and that compare it with other rows or other data. */
function datasetRulesOf(concept: Concept): string[] {
  const rules = [...ruleUses(new ShapeGraph(concept))]
    .filter(({ rule }) => isNamed(rule, ...DATASET_RULES) && rule.level === "error")
    .map(({ field, rule }) => `"${rule.text}" on ${field.name}`);
  const key = keyPropertyOf(concept);
  const references = [...reachableConcepts(concept)]
    .flatMap((shape) => [...shape.properties.values()])
    .filter((property) => {
      const target = relationTarget(property);
      return target !== undefined && keyPropertyOf(target) !== undefined;
    });
  return [
    ...new Set([
      ...rules,
      ...(key ? [`no two rows share a ${key.name}`] : []),
      ...references.map(({ name }) => `the relation ${name}`),
    ]),
  ];
}

/** Reaches a database for its columns and any padded key, and reads no file but the mapping. */
export async function openFinder(
  options: LookupOptions,
  today: string,
): Promise<{ finder: Finder; notices: string[] }> {
  const plan = isDatabaseUrl(resolveSource(options.source, options))
    ? await planOf(options, today)
    : undefined;
  if (plan !== undefined && canNarrow(plan) && !(await hasPaddedKeys(options, plan, today))) {
    const rules = datasetRulesOf(options.concept);
    const unchecked = `It is asked for one key at a time, so only "sync" checks these rules: ${rules.join("; ")}.`;
    return { finder: new QueryFinder(options, plan), notices: rules.length > 0 ? [unchecked] : [] };
  }
  const stale = `Its database can't be asked for one key (keys lie inside JSON, have spaces around them, or join a file), so it is read whole, and what a wallet gets may be ${DATABASE_MINUTES} minutes old.`;
  return {
    finder: new IndexedFinder(options),
    notices: (await sourcesOf(options)).hasDatabase ? [stale] : [],
  };
}
