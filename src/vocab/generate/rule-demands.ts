/** What a property's error-level rules demand of each value, as far as a schema or a shape can say it. */
import type { Rule } from "../../engine/rules/rule.ts";
import { INTEGER_PATTERN, NUMBER_PATTERN, URL_PATTERN } from "../../engine/rules/value-rules.ts";
import type { Property } from "../types.ts";
import { escapePattern } from "./formats.ts";

/** Named as JSON Schema's keywords. */
export type Demand = Pick<Property, "format" | "pattern" | "minimum" | "maximum"> & {
  readonly type?: "integer" | "number" | "string";
};

function demandsOf(rule: Rule, type: Property["type"]): Demand[] {
  const text: Demand[] = type === "any" ? [{ type: "string" }] : [];
  const number: Demand[] = type === "any" ? [{ type: "number" }] : [];
  switch (rule.name) {
    case "int":
      if (type === "string") return [{ pattern: INTEGER_PATTERN }];
      return type === "integer" ? [] : [{ type: "integer" }];
    case "float":
    case "num":
      return type === "string" ? [{ pattern: NUMBER_PATTERN }] : number;
    case "inRange":
    case "protectAges":
      if (type === "string") return [{ pattern: NUMBER_PATTERN }];
      return [...number, { minimum: rule.minimum }, { maximum: rule.maximum }];
    case "str":
      return text;
    case "date":
      return type === "date" ? [] : [...text, { format: "date" }];
    case "regex":
      return type === "integer" || type === "decimal" ? [] : [{ pattern: rule.pattern }];
    case "url":
      return [
        ...text,
        ...(type === "uri" ? [] : [{ format: "uri" } as const]),
        ...[URL_PATTERN, ...rule.parts.map(escapePattern)].map((pattern) => ({ pattern })),
      ];
    default:
      return [];
  }
}

/** The property's own constraints, then those of its rules. */
export function valueDemands({ format, pattern, minimum, maximum, rules = [], type }: Property): Demand[] {
  return [
    { format },
    { pattern },
    { minimum },
    { maximum },
    ...rules.flatMap((rule) => (rule.level === "error" ? demandsOf(rule, type) : [])),
  ];
}
