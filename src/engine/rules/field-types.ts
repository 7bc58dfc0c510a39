/** Which types of field a rule suits, and which type it implies. */
import type { DataType } from "../shape.ts";
import { findRule, NOT_APPLICABLE, NUMERIC_RULES, type Rule, type RuledField, type RuleSet } from "./rule.ts";

const NUMBERS: readonly DataType[] = ["integer", "decimal", "string", "any"];
const TEXTS: readonly DataType[] = ["string", "uri", "any"];

const SUITED_TYPES: Partial<Record<Rule["name"], readonly DataType[]>> = {
  ...Object.fromEntries(NUMERIC_RULES.map((name) => [name, NUMBERS])),
  str: [...TEXTS, "date", "datetime"],
  url: TEXTS,
  filenameExists: TEXTS,
  date: ["date", "string", "any"],
  regex: [...NUMBERS, "uri", "date", "datetime"],
  IsNA: [...NUMBERS, "boolean", "date", "datetime"],
};

/** A sentence on why the field can't have the rule, if it can't. */
export function misfitOf(field: RuledField, { name }: Rule): string | undefined {
  if (field.hide) return `"${field.name}" is hidden, so no record holds a value for its rules to check.`;
  if (SUITED_TYPES[name]?.includes(field.type) === false)
    return `The rule "${name}" does not apply to "${field.name}", whose type is ${field.type}.`;
  if (name === "list" && !field.multiple)
    return `The rule "list" needs "${field.name}" to have "cardinality: multiple".`;
  if (name === "IsNA" && field.vocabulary?.values.has(NOT_APPLICABLE) === false)
    return `The rule "IsNA" needs "${NOT_APPLICABLE}" among the codes of "${field.name}".`;
  return undefined;
}

type ImpliedType = "integer" | "decimal" | "date" | "string" | "any";

/** Each line of a field's rules, as its sets. */
type Lines = readonly (readonly RuleSet[])[];

function typeOfRules(rules: readonly Rule[]): ImpliedType | undefined {
  // A type refuses a value, which a warning must not.
  const binding = { rules: rules.filter(({ level }) => level === "error") };
  if (findRule(binding, "int")) return "integer";
  if (findRule(binding, "float", "num", "inRange")) return "decimal";
  if (findRule(binding, "date")) return "date";
  if (findRule(binding, "str", "regex", "url")) return "string";
  return findRule({ rules }, ...NUMERIC_RULES) && "any";
}

/** The type that the rules demand in every concept, `any` if it differs, and nothing if they say nothing of it. */
export function impliedType(lines: Lines): ImpliedType | undefined {
  const rulesFor = (concept: string | undefined): Rule[] =>
    lines.flatMap((sets) => {
      const set =
        sets.find((own) => own.concept === concept) ?? sets.find((rest) => rest.concept === undefined);
      return set?.rules ?? [];
    });
  const scopes = [undefined, ...lines.flat().map(({ concept }) => concept)];
  const types = new Set(scopes.map((concept) => typeOfRules(rulesFor(concept))));
  return types.size === 1 ? [...types][0] : "any";
}

export function impliesList(lines: Lines): boolean {
  return lines.flat().some((set) => findRule(set, "list") !== undefined);
}
