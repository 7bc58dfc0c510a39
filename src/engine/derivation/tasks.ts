/** Finds the work that a plan gives in one record. */
import { getOwn, isJsonObject, type Json, type JsonObject, joinPath } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import type { Frame } from "../formula/run.ts";
import type { RecordShape } from "../shape.ts";
import type { Plan, RankedFormula, ShapePlan } from "./plan.ts";

/** A record in which there is work. */
export interface Site extends Frame {
  readonly value: JsonObject;
  readonly path: string;
  readonly plan: ShapePlan;
}

export interface Task {
  readonly site: Site;
  readonly formula: RankedFormula;
}

export interface Work {
  readonly sites: Site[];
  /** In dependency order. */
  readonly tasks: Task[];
  /** The path of a record that lies too deep to be reached. */
  tooDeep?: string;
}

function shapeOf(declared: RecordShape, record: JsonObject): RecordShape {
  if (declared.choose) return declared.choose(record);
  return declared.descendants.find(({ typeName }) => typeName === record.type) ?? declared;
}

export const pathOf = ({ site, formula }: Task): string => joinPath(site.path, formula.field.name);

export function findWork({ root, shapes }: Plan, record: JsonObject): Work {
  const work: Work = { sites: [], tasks: [] };
  const visit = (
    declared: RecordShape,
    value: Json | undefined,
    path: string,
    depth: number,
    parent?: Site,
  ): void => {
    if (typeof value !== "object" || value === null) return;
    if (depth > LIMITS.recordDepth) work.tooDeep ??= path;
    else if (isJsonObject(value)) enter(shapeOf(declared, value), value, path, depth, parent);
    else
      for (const [index, item] of value.entries())
        visit(declared, item, joinPath(path, index), depth + 1, parent);
  };
  const enter = (shape: RecordShape, value: JsonObject, path: string, depth: number, parent?: Site): void => {
    const plan = shapes.get(shape);
    if (plan === undefined) return;
    const site: Site = { value, shape, parent, path, plan };
    work.sites.push(site);
    for (const formula of plan.formulas) work.tasks.push({ site, formula });
    for (const { name, concept } of plan.nested) {
      if (concept) visit(concept, getOwn(value, name), joinPath(path, name), depth + 1, site);
    }
  };
  visit(root, record, "", 0);
  const { tasks } = work;
  // Most records are in order already, and sorting even three tasks costs as much as running one.
  if (tasks.some(({ formula }, index) => index > 0 && formula.rank < (tasks[index - 1]?.formula.rank ?? 0))) {
    tasks.sort((a, b) => a.formula.rank - b.formula.rank);
  }
  return work;
}
