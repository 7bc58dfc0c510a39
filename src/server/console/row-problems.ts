/** A row's problems, in parts from which the page makes a sentence in its own language. */
import { reasonOf } from "../../registry/reject-table.ts";
import type { RowProblem } from "../../registry/types.ts";
import type { CredentialType } from "../../vocab/types.ts";
import { type Languages, nameAt } from "./labels.ts";
import type { RefusedRow } from "./schemas/shared.ts";

const VALUE_CHARACTERS = 80;

export function describeProblems(
  type: CredentialType,
  problems: readonly RowProblem[],
  languages: Languages,
): RefusedRow["problems"] {
  return problems.map((problem) => ({
    code: problem.code,
    column: problem.column,
    claim: nameAt(type.issued, problem.path, languages),
    value: problem.value?.slice(0, VALUE_CHARACTERS),
    reason: reasonOf(problem),
  }));
}
