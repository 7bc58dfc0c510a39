/** The keywords of JSON Schema 2020-12 that generated schemas use. Each passes a value of a kind that it is not about. */
import { fullFormats } from "ajv-formats/dist/formats.js";
import { compilePattern, type Pattern } from "../../engine/pattern.ts";
import { isIsoDate } from "../../engine/values/dates.ts";
import { getOwn, isJsonObject, itemsOf, type Json, type JsonObject } from "../../json.ts";
import { isOwnPattern } from "../generate/formats.ts";
import type { Report, SchemaCheck } from "./schema-report.ts";

export interface Subschemas {
  compile(schema: Json | undefined): SchemaCheck;
  resolve(address: string): SchemaCheck;
}

type Test = (value: Json) => boolean;

/** Gives nothing where the setting demands nothing. */
type Keyword = (setting: Json, schema: JsonObject, subschemas: Subschemas) => SchemaCheck | undefined;

const TYPES: ReadonlyMap<Json, Test> = new Map<Json, Test>([
  ["string", (value) => typeof value === "string"],
  ["boolean", (value) => typeof value === "boolean"],
  ["number", Number.isFinite],
  ["integer", Number.isInteger],
  ["array", Array.isArray],
  ["object", isJsonObject],
  ["null", (value) => value === null],
]);

/** Our test of a date gives the same verdicts, in a fraction of the time. */
const FORMATS: ReadonlyMap<Json, unknown> = new Map(Object.entries({ ...fullFormats, date: isIsoDate }));

function notImplemented(keyword: string, setting: Json): never {
  throw new TypeError(`The schema setting ${keyword}: ${JSON.stringify(setting)} is not implemented.`);
}

/** A keyword that looks at one value, and at no subschema's faults. */
function assertion(
  keyword: string,
  testOf: (setting: Json, subschemas: Subschemas) => Test,
): [string, Keyword] {
  return [
    keyword,
    (setting, schema, subschemas) => {
      const test = testOf(setting, subschemas);
      return (value, report) => {
        if (test(value)) return true;
        report?.add(keyword, schema);
        return false;
      };
    },
  ];
}

export function allOf(checks: readonly SchemaCheck[]): SchemaCheck {
  const [first, second] = checks;
  if (first !== undefined && second === undefined) return first;
  return (value, report) => {
    let isValid = true;
    for (const check of checks) {
      if (check(value, report)) continue;
      if (report === undefined) return false;
      isValid = false;
    }
    return isValid;
  };
}

/** A set, since a vocabulary can have thousands of codes. */
function isAmong(values: readonly Json[]): Test {
  if (values.some((value) => typeof value === "object" && value !== null))
    notImplemented("enum", [...values]);
  const allowed = new Set(values);
  return (value) => allowed.has(value);
}

/** Row after row often has the same value, such as a programme's address, which is then matched once. */
function matches(pattern: Pattern): Test {
  let lastMatch: string | undefined;
  return (value) => {
    if (typeof value !== "string" || value === lastMatch) return true;
    if (!pattern.test(value)) return false;
    lastMatch = value;
    return true;
  };
}

/** ajv-formats gives a pattern or a function, alone or under `validate`. */
function formatNamed(name: Json): Pattern {
  const format = FORMATS.get(name);
  const test: unknown = isJsonObject(format) && "validate" in format ? format.validate : format;
  if (test instanceof RegExp) return test;
  return typeof test === "function"
    ? { test: (text) => test(text) === true }
    : notImplemented("format", name);
}

const reference: Keyword = (address, _schema, { resolve }) => {
  let target: SchemaCheck | undefined;
  return (value, report) => {
    target ??= resolve(String(address));
    return target(value, report);
  };
};

const conditional: Keyword = (condition, schema, { compile }) => {
  const [holds, consequence, alternative] = [compile(condition), compile(schema.then), compile(schema.else)];
  return (value, report) => (holds(value) ? consequence : alternative)(value, report);
};

const items: Keyword = (setting, _schema, { compile }) => {
  const check = compile(setting);
  return (value, report) => {
    if (!Array.isArray(value)) return true;
    let isValid = true;
    for (let index = 0; index < value.length && (isValid || report); index++)
      isValid = check(value[index] as Json, report?.at(index)) && isValid;
    return isValid;
  };
};

const required: Keyword = (setting, schema) => {
  const names = itemsOf(setting).map(String);
  return (value, report) => {
    if (!isJsonObject(value)) return true;
    let isValid = true;
    for (const name of names) {
      if (getOwn(value, name) !== undefined) continue;
      report?.add("required", schema, name);
      isValid = false;
    }
    return isValid;
  };
};

/** With `additionalProperties`, so that a record's members are walked once. */
const properties: Keyword = (setting, schema, { compile }) => {
  if (!isJsonObject(setting)) return notImplemented("properties", setting);
  const checks = new Map(Object.entries(setting).map(([name, member]) => [name, compile(member)]));
  const isClosed = schema.additionalProperties === false;

  /** In the schema's order, whatever the record's. */
  function reportMembers(record: JsonObject, report: Report): boolean {
    const undeclared = isClosed ? Object.keys(record).filter((name) => !checks.has(name)) : [];
    for (const name of undeclared) report.add("additionalProperties", schema, name);
    let isValid = undeclared.length === 0;
    for (const [name, check] of checks) {
      const member = getOwn(record, name);
      if (member !== undefined) isValid = check(member, report.at(name)) && isValid;
    }
    return isValid;
  }
  return (value, report) => {
    if (!isJsonObject(value)) return true;
    if (report !== undefined) return reportMembers(value, report);
    for (const name of Object.keys(value)) {
      const check = checks.get(name);
      const member = value[name];
      if (check === undefined ? isClosed : member !== undefined && !check(member)) return false;
    }
    return true;
  };
};

/** `properties` does the checking. */
const additionalProperties: Keyword = (setting, schema) =>
  typeof setting === "boolean" && schema.properties !== undefined
    ? undefined
    : notImplemented("additionalProperties", setting);

/** In the order of their faults. Only the first at each path is shown, so the most telling comes first. */
export const KEYWORDS: ReadonlyMap<string, Keyword> = new Map([
  assertion("type", (name) => TYPES.get(name) ?? notImplemented("type", name)),
  assertion("const", (only) => isAmong([only])),
  assertion("not", (schema, { compile }) => {
    const check = compile(schema);
    return (value) => !check(value);
  }),
  ["allOf", (schemas, _schema, { compile }) => allOf(itemsOf(schemas).map(compile))],
  ["if", conditional],
  ["$ref", reference],
  assertion("enum", (values) => isAmong(itemsOf(values))),
  assertion("maximum", (most) => (value) => typeof value !== "number" || value <= Number(most)),
  assertion("minimum", (least) => (value) => typeof value !== "number" || value >= Number(least)),
  assertion("pattern", (source) => {
    const text = String(source);
    return matches(isOwnPattern(text) ? new RegExp(text) : compilePattern(text));
  }),
  assertion("format", (name) => matches(formatNamed(name))),
  assertion("minItems", (least) => (value) => !Array.isArray(value) || value.length >= Number(least)),
  ["items", items],
  assertion("contains", (schema, { compile }) => {
    const check = compile(schema);
    return (value) => !Array.isArray(value) || value.some((item) => check(item));
  }),
  ["required", required],
  ["additionalProperties", additionalProperties],
  ["properties", properties],
]);
