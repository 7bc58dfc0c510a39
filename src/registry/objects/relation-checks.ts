/** The dataset checks that follow from keys and relations, for a registry that is streamed. */

import { findRule } from "../../engine/rules/rule.ts";
import type { ErrorCode } from "../../error-codes.ts";
import { getOwn, type JsonObject } from "../../json.ts";
import type { Model } from "../../vocab/model.ts";
import { reachableConcepts } from "../../vocab/records.ts";
import { isInline, isKindOf, keyPropertyOf, keyScopeOf, relationTarget } from "../../vocab/relations.ts";
import type { Concept, Property } from "../../vocab/types.ts";
import {
  type CheckSetting,
  comparable,
  type DatasetCheck,
  type Watch,
  withoutPositions,
} from "../dataset/check.ts";
import type { DatasetProblem } from "../dataset/findings.ts";
import { onceCheck } from "../dataset/unique.ts";
import { ValueIndex } from "../dataset/value-index.ts";
import { Classes } from "./classes.ts";
import type { ColumnPath } from "./headings.ts";
import { type SiblingValues, siblingValues } from "./sibling-values.ts";

interface Setting extends CheckSetting {
  readonly shapes: readonly Concept[];
  elsewhere(isWanted: (path: ColumnPath) => boolean): Promise<SiblingValues[]>;
}

function problem(rule: "key" | "relation", code: ErrorCode, message: string, path: string): DatasetProblem {
  return { code, message, path, rule, level: "error" };
}

const isKeyColumn = ({ owner, property }: ColumnPath): boolean => property.name === owner.keyProperty;

function watchKeys(shapes: readonly Concept[], check: DatasetCheck): Watch[] {
  return shapes.flatMap((shape) => {
    const field = keyPropertyOf(shape);
    return field === undefined ? [] : { shape, field, check };
  });
}

/** Finds fault with a value that another row has, here or in another table. */
function exclusive(
  { findings }: Setting,
  tables: readonly SiblingValues[],
  problemOf: (where: string, path: string) => DatasetProblem,
): DatasetCheck {
  const once = onceCheck((path) => problemOf("row", path), findings);
  return {
    seeksRepeats: tables.length === 0,
    see(value, path, row) {
      once.see(value, path, row);
      const other = tables.find(({ values }) => values.find(value) !== undefined);
      if (other !== undefined) findings.add(row.number, findings.kindOf(problemOf(other.name, path)));
    },
  };
}

async function watchOwnKey(root: Concept, setting: Setting): Promise<Watch[]> {
  const key = keyPropertyOf(root);
  if (key === undefined) return [];
  const tables = await setting.elsewhere(
    (path) => path.through.length === 0 && isKeyColumn(path) && keyScopeOf(path.owner) === keyScopeOf(root),
  );
  if (tables.length === 0 && findRule(key, "unique")?.level === "error") return [];
  const check = exclusive(setting, tables, (where, path) =>
    problem("key", "repeated_key", `is also the key in ${where}`, path),
  );
  // A nested record may be the same one as another row's.
  const see: DatasetCheck["see"] = (value, path, row) =>
    path === key.name ? check.see(value, path, row) : undefined;
  return watchKeys([root, ...root.descendants], { ...check, see });
}

/** The check of a property's references, and the watches that gather the keys of the registry's own records. */
async function referenceCheck(
  target: Concept,
  key: Property,
  setting: Setting,
): Promise<[DatasetCheck, Watch[]]> {
  const { findings, others, shapes } = setting;
  const tables = await setting.elsewhere((path) => isKeyColumn(path) && isKindOf(path.owner, target));
  const sources: ((value: string) => boolean)[] = [];
  for (const { values } of tables) sources.push((value) => values.find(value) !== undefined);
  for (const { key: concept } of [target, ...target.descendants]) {
    for (const file of await others.columns({ concept, property: key.name }))
      sources.push((value) => file.count(value) > 0);
  }
  const own = new ValueIndex();
  let hasData = sources.length > 0;
  const gather = (value: string): void => {
    hasData = true;
    own.add(value);
  };
  const targetShapes = shapes.filter((shape) => isKindOf(shape, target));
  const gatherers = watchKeys(targetShapes, { see: gather });
  const unmatched: { value: string; path: string; row: number }[] = [];
  const check: DatasetCheck = {
    see(value, path, { number }) {
      const isRecord = value.startsWith("{") && key.type === "uri";
      const isUncheckable = !hasData && gatherers.length === 0 && unmatched.length > 0;
      if (isRecord || isUncheckable || own.find(value) !== undefined || sources.some((has) => has(value)))
        return;
      unmatched.push({ value, path, row: number });
    },
    finish() {
      const { typeName } = target;
      for (const { value, path, row } of hasData ? unmatched : []) {
        if (own.find(value) !== undefined) continue;
        const dangling = problem("relation", "dangling_reference", `is not the key of any ${typeName}`, path);
        findings.add(row, findings.kindOf(dangling));
      }
      if (hasData || unmatched[0] === undefined) return;
      const message = `was not checked against the keys of ${typeName}: pass --with ${typeName}=FILE`;
      findings.unchecked.push({
        ...problem("relation", "not_checked", message, withoutPositions(unmatched[0].path)),
        level: "warning",
      });
    },
  };
  return [check, gatherers];
}

async function claimCheck(field: Property, target: Concept, setting: Setting): Promise<DatasetCheck> {
  const tables = await setting.elsewhere(
    (path) =>
      path.property.key === field.key || (path.through.at(-1)?.key === field.key && isKeyColumn(path)),
  );
  const cause = `names a ${target.typeName} that can have only one "${field.inverse?.name}", and so does`;
  return exclusive(setting, tables, (where, path) =>
    problem("relation", "claimed_twice", `${cause} ${where}`, path),
  );
}

/** Rows that spell out the same inline record must agree on it. `claims` is shown each record's key. */
function inlineCheck(key: Property, { findings }: Setting, claims: DatasetCheck | undefined): DatasetCheck {
  const firsts = new Map<string, { record: string; row: number; kind: number; isReported: boolean }>();
  return {
    see(record, path, row) {
      const members: JsonObject = record.startsWith("{") ? JSON.parse(record) : {};
      const value = getOwn(members, key.name);
      if (value === undefined) return;
      const [text, keyPath] = [comparable(value), `${path}.${key.name}`];
      if (claims !== undefined) return claims.see(text, keyPath, row);
      const kind = findings.kindOf(
        problem("key", "repeated_key", "is the key of a record that has other values in row", keyPath),
      );
      const first = firsts.get(text) ?? { record, row: row.number, kind, isReported: false };
      firsts.set(text, first);
      if (first.record === record) return;
      findings.add(row.number, kind, first.row);
      if (!first.isReported) findings.add(first.row, first.kind, row.number);
      first.isReported = true;
    },
  };
}

async function watchRelation(property: Property, setting: Setting): Promise<Watch[]> {
  const target = relationTarget(property);
  const key = target && keyPropertyOf(target);
  // A related record that is not inline is named by an IRI, which can match only a key of the type `uri`.
  if (!target || !key || (property.concept && !isInline(property) && key.type !== "uri")) return [];
  const watch = (check: DatasetCheck): Watch[] =>
    setting.shapes.flatMap((shape) => {
      const field = shape.properties.get(property.name);
      return field?.key === property.key ? { shape, field, check } : [];
    });
  const claims =
    property.inverse?.multiple === false ? await claimCheck(property, target, setting) : undefined;
  if (isInline(property)) return watch(inlineCheck(key, setting, claims));
  const [check, gatherers] = await referenceCheck(target, key, setting);
  return [...gatherers, ...watch(check), ...(claims === undefined ? [] : watch(claims))];
}

/** Keys are distinct, references lead somewhere, and what can have one owner has one. */
export async function watchRelations(root: Concept, model: Model, given: CheckSetting): Promise<Watch[]> {
  const classes = new Classes(model);
  const shapes = [...reachableConcepts(root)];
  const setting: Setting = {
    ...given,
    shapes,
    elsewhere: (isWanted) => siblingValues(given.registry.siblings ?? [], classes, isWanted),
  };
  const properties = new Map(
    shapes.flatMap((shape) => [...shape.properties.values()]).map((field) => [field.key, field]),
  );
  const watches = await watchOwnKey(root, setting);
  for (const property of properties.values()) watches.push(...(await watchRelation(property, setting)));
  return watches;
}
