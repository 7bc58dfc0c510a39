/** The codes and wording of problems, which the two validators share. None holds a value of the record. */
import type { Problem } from "../../errors.ts";
import { nearestName } from "../../suggest.ts";

export type Finding = Omit<Problem, "path">;

export const MISSING: Finding = { code: "missing_property", message: "is required" };
export const TOO_DEEP: Finding = { code: "limit_exceeded", message: "is nested too deeply" };

export function undeclared(name: string, known: Iterable<string>): Finding {
  const nearest = nearestName(name, known);
  const hint = nearest === undefined ? "" : ` (did you mean "${nearest}"?)`;
  return { code: "unknown_property", message: `is not a declared property${hint}` };
}

export function problemAt(path: string, finding: Finding): Problem {
  return path === "" ? finding : { ...finding, path };
}

/** The first problem at each path: a value that is wrong in one way often breaks further rules for that reason. */
export function firstAtEachPath(problems: readonly Problem[]): Problem[] {
  const byPath = new Map<string | undefined, Problem>();
  for (const problem of problems) if (!byPath.has(problem.path)) byPath.set(problem.path, problem);
  return [...byPath.values()];
}
