/** The pass over a whole registry, for the rules that one record is not enough to judge. */
import { ShapeGraph } from "../../engine/derivation/shape-graph.ts";
import { DATASET_RULES, findRule, isNamed, type RuleNamed } from "../../engine/rules/rule.ts";
import { ruleUses } from "../../engine/rules/walk.ts";
import type { Concept } from "../../vocab/types.ts";
import { claimName, includedPaths, ownPaths } from "../mapping/claim-paths.ts";
import { watchRelations } from "../objects/relation-checks.ts";
import type { Registry } from "../types.ts";
import { type CheckSetting, type DatasetCheck, perColumn, type Watch } from "./check.ts";
import { filenameCheck } from "./filenames.ts";
import { type DatasetFindings, FindingsBuilder } from "./findings.ts";
import { matchCheck } from "./match.ts";
import { OtherData, type OtherDataOptions } from "./other-data.ts";
import { showValues } from "./show-values.ts";
import { uniqueCheck } from "./unique.ts";

type DatasetRule = RuleNamed<(typeof DATASET_RULES)[number]>;

function createCheck(rule: DatasetRule, setting: CheckSetting): DatasetCheck | Promise<DatasetCheck> {
  if (isNamed(rule, "unique")) return { ...perColumn(() => uniqueCheck(rule, setting)), seeksRepeats: true };
  return isNamed(rule, "filenameExists") ? filenameCheck(rule, setting) : matchCheck(rule, setting);
}

async function watchRules(concept: Concept, setting: CheckSetting): Promise<Watch[]> {
  // Subtypes inherit a rule, and their values are one column with their parent's.
  const checks = new Map<string, DatasetCheck>();
  const watches: Watch[] = [];
  for (const { shape, field, rule } of ruleUses(new ShapeGraph(concept))) {
    if (!isNamed(rule, ...DATASET_RULES)) continue;
    const key = [field.name, rule.text, rule.level].join("\n");
    const check = checks.get(key) ?? (await createCheck(rule, setting));
    checks.set(key, check);
    watches.push({ shape, field, check });
  }
  return watches.filter(
    (watch, index) =>
      index === watches.findIndex(({ shape, check }) => shape === watch.shape && check === watch.check),
  );
}

/** A mapping that leaves a column out would otherwise switch its rule off unseen. */
function unfilledNotices(registry: Registry, concept: Concept): string[] {
  return [...ownPaths(concept), ...includedPaths(concept)].flatMap((path) => {
    const { property } = path.last;
    const name = claimName(path);
    const isFilled = registry.filledClaims.some(
      (filled) => `${name}.`.startsWith(`${filled.path}.`) || filled.path.startsWith(`${name}.`),
    );
    const rule =
      property && property.expression === undefined && !isFilled && findRule(property, ...DATASET_RULES);
    return rule
      ? `No column of ${registry.name} fills "${name}", so its rule "${rule.text}" has nothing to check.`
      : [];
  });
}

/** Reads the rows only if the concept has a dataset rule, a key or a relation. `show` reads them in another way. */
export async function checkDataset(
  registry: Registry,
  concept: Concept,
  options: OtherDataOptions,
  show = (watches: readonly Watch[]): Promise<void> => showValues(registry, concept, options.today, watches),
): Promise<DatasetFindings> {
  const findings = new FindingsBuilder();
  const others = new OtherData(options);
  const setting = { registry, others, findings };
  const watches = [
    ...(await watchRules(concept, setting)),
    ...(await watchRelations(concept, options.model, setting)),
  ];
  findings.notices.push(...others.notices(), ...others.leftOver(), ...unfilledNotices(registry, concept));
  if (watches.length > 0) await show(watches);
  for (const check of new Set(watches.map((watch) => watch.check))) check.finish?.();
  return findings.finish();
}
