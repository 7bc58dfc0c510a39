/** Turns Ajv's errors into one problem for each fault. */
import type { ErrorObject } from "ajv";
import type { Problem } from "../../errors.ts";
import { joinPath } from "../../json.ts";
import { IDENTIFIER_PATTERN, RARE_FORMATS, TIME_PATTERN } from "../generate/formats.ts";
import { REFERENCE } from "../generate/schema-constraints.ts";
import { type Finding, firstAtEachPath, MISSING, problemAt, undeclared } from "./problems.ts";

const EXPECTED: Readonly<Record<string, string>> = {
  string: "text",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  date: "a real date (YYYY-MM-DD)",
  "date-time": "a real date and time with a zone, such as 2025-01-31T09:30:00Z",
  email: "an email address",
  uri: "an absolute URI",
  uuid: "a UUID",
  time: "a time with a zone, such as 09:30:00Z",
  hostname: "a host name",
  ipv4: "an IPv4 address",
  ipv6: "an IPv6 address",
  "uri-reference": "a URI or a relative reference",
  "uri-template": "a URI template",
  "json-pointer": "a JSON Pointer",
  "relative-json-pointer": "a relative JSON Pointer",
  regex: "a regular expression",
};

/** The keywords whose errors are about a member, and the parameter that names it. */
const MEMBER_PARAMETERS: Readonly<Record<string, string>> = {
  required: "missingProperty",
  additionalProperties: "additionalProperty",
};

export function schemaProblems(errors: readonly ErrorObject[]): Problem[] {
  // A record of the wrong type was read by the wrong schema, so the rest of what is said of it is noise.
  const mistyped = new Set(errors.filter(isWrongTypeName).map((error) => error.instancePath));
  const isNoise = (error: ErrorObject): boolean =>
    error.keyword === "if" ||
    (error.keyword in MEMBER_PARAMETERS && mistyped.has(`${error.instancePath}/type`));
  return firstAtEachPath(
    errors.filter((error) => !isNoise(error)).map((error) => problemAt(pathOf(error), findingOf(error))),
  );
}

function isWrongTypeName({ keyword, instancePath }: ErrorObject): boolean {
  return (keyword === "const" || keyword === "enum") && instancePath.endsWith("/type");
}

function pathOf({ instancePath, keyword, params }: ErrorObject): string {
  const path = instancePath.slice(1).replaceAll("/", ".").replaceAll("~1", "/").replaceAll("~0", "~");
  const parameter = MEMBER_PARAMETERS[keyword];
  return parameter === undefined ? path : joinPath(path, params[parameter]);
}

function findingOf(error: ErrorObject): Finding {
  const { params, parentSchema } = error;
  if (isWrongTypeName(error)) {
    return { code: "wrong_type", message: `is not ${[parentSchema?.[error.keyword]].flat().join(" or ")}` };
  }
  if (/\/@context(\/\d+)?$/.test(error.instancePath)) {
    return { code: "invalid_context", message: "can only be the address of the model's context, at the top" };
  }
  switch (error.keyword) {
    case "required":
      return MISSING;
    case "minItems":
      return { ...MISSING, message: "needs at least one item" };
    case "additionalProperties":
      return undeclared(params.additionalProperty, Object.keys(parentSchema?.properties ?? {}));
    case "type":
      return { code: "wrong_type", message: `is not ${expectedType(error)}` };
    case "enum":
      return { code: "unknown_code", message: `is not a code of ${parentSchema?.$comment}` };
    case "format":
      return { code: "invalid_format", message: `is not ${EXPECTED[params.format]}` };
    case "pattern":
      return patternFinding(params.pattern);
    case "minimum":
      return { code: "out_of_range", message: `is less than ${params.limit}` };
    case "maximum":
      return { code: "out_of_range", message: `is more than ${params.limit}` };
    default:
      return { code: "invalid_value", message: "is not allowed here" };
  }
}

function expectedType({ params, parentSchema }: ErrorObject): string | undefined {
  if (parentSchema === REFERENCE) return "an object or an absolute URI";
  return EXPECTED[parentSchema?.format ?? params.type];
}

function patternFinding(pattern: string): Finding {
  const format =
    pattern === TIME_PATTERN
      ? "date-time"
      : Object.entries(RARE_FORMATS).find(([, own]) => own === pattern)?.[0];
  if (format !== undefined) return { code: "invalid_format", message: `is not ${EXPECTED[format]}` };
  if (pattern === IDENTIFIER_PATTERN) {
    return {
      code: "invalid_format",
      message: "is empty, or has a character that cannot follow its IRI prefix",
    };
  }
  return { code: "pattern_mismatch", message: `does not match the pattern ${pattern}` };
}
