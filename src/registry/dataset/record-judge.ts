import { compileDerivation } from "../../engine/derive.ts";
import type { RuleProblem } from "../../engine/rules/rule.ts";
import type { JsonObject } from "../../json.ts";
import type { Model } from "../../vocab/model.ts";
import { fillTypes } from "../../vocab/records.ts";
import type { Concept } from "../../vocab/types.ts";
import { createRecordValidator } from "../../vocab/validate/record-validator.ts";

/** Completes a row's record in place, and gives what is wrong with it. */
type RecordJudge = (record: JsonObject, warn: (warning: RuleProblem) => void) => RuleProblem[];

export function compileRecordJudge(model: Model, concept: Concept, today: string): RecordJudge {
  const derivation = compileDerivation(concept);
  const validate = createRecordValidator(model, concept);
  return (record, warn) => {
    if (Object.keys(record).every((name) => name === "type"))
      return [{ code: "no_claims", message: "fills no claim" }];
    fillTypes(concept, record);
    const failed = derivation.apply(record, today);
    const invalid = validate(record, { today, warn });
    return [...invalid.filter(({ path }) => !failed.some((problem) => problem.path === path)), ...failed];
  };
}
