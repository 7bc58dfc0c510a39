import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { compilePattern, type Pattern } from "../../engine/pattern.ts";
import type { Problem } from "../../errors.ts";
import type { JsonObject } from "../../json.ts";
import { addressOf } from "../generate/addresses.ts";
import { isOwnPattern } from "../generate/formats.ts";
import { recordSchemaAddress, schemaFiles } from "../generate/schemas.ts";
import type { Model } from "../model.ts";
import type { Concept } from "../types.ts";
import { TOO_DEEP } from "./problems.ts";
import { schemaProblems } from "./schema-problems.ts";

/** One for each model, so that validators share what has been compiled. */
const compilers = new WeakMap<Model, Ajv2020>();

/** Checks records of a concept or view, and of its descendants, against the published JSON Schema. */
export function createRecordValidator(model: Model, concept: Concept): (record: JsonObject) => Problem[] {
  const ajv = compilers.get(model) ?? createCompiler();
  compilers.set(model, ajv);
  const { meta } = model.contents;
  const files = new Map(schemaFiles(model).map(([path, build]) => [addressOf(meta, path), build]));
  const $ref = recordSchemaAddress(model, concept);
  addReachable(ajv, files, $ref);
  const validate = ajv.compile({ $ref });
  return (record) => {
    try {
      return validate(record) ? [] : schemaProblems(validate.errors ?? []);
    } catch (error) {
      if (error instanceof RangeError) return [TOO_DEEP];
      throw error;
    }
  };
}

function addReachable(ajv: Ajv2020, files: Map<string, () => JsonObject>, reference: string): void {
  const [address = ""] = reference.split("#");
  const build = files.get(address);
  if (build === undefined || ajv.schemas[address]) return;
  const schema = build();
  ajv.addSchema(schema, address);
  for (const [, next = ""] of JSON.stringify(schema).matchAll(/"\$ref":"([^"]+)"/g))
    addReachable(ajv, files, next);
}

function patternEngine(source: string): Pattern & { toString(): string } {
  if (isOwnPattern(source)) return new RegExp(source);
  // Ajv tells patterns apart by their text.
  return { ...compilePattern(source), toString: () => `re2:${source}` };
}

function createCompiler(): Ajv2020 {
  const ajv = new Ajv2020({
    allErrors: true,
    verbose: true,
    messages: false,
    ownProperties: true,
    strict: false,
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    formats: fullFormats,
    code: { optimize: false, regExp: Object.assign(patternEngine, { code: "patternEngine" }) },
  });
  // Ajv's own `enum` walks the list, and a vocabulary can have thousands of codes.
  ajv.removeKeyword("enum").addKeyword({
    keyword: "enum",
    errors: false,
    compile: (values: unknown[]) => {
      const allowed = new Set(values);
      return (value: unknown) => allowed.has(value);
    },
  });
  return ajv;
}
