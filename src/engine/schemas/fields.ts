/** What a schema node says of a field: its type, its codes and its formula. */
import { nearestName } from "../../suggest.ts";
import type { DataType, FieldShape } from "../shape.ts";
import { schemaError } from "./documents.ts";
import { keywordOf, lastWith, type SchemaNode } from "./nodes.ts";

/** The one JSON type that a node allows, null aside. */
export function jsonTypeOf(node: SchemaNode): string | undefined {
  const written = keywordOf(node, "type");
  if (written === undefined && lastWith(node, "properties")) return "object";
  if (written === undefined && lastWith(node, "items")) return "array";
  const [type, ...others] = [written].flat().filter((each) => each !== "null");
  return typeof type === "string" && others.length === 0 ? type : undefined;
}

function dataTypeOf(node: SchemaNode): DataType {
  const type = jsonTypeOf(node);
  if (type === "integer" || type === "boolean") return type;
  if (type === "number") return "decimal";
  if (type !== "string") return "any";
  const format = keywordOf(node, "format");
  if (format === "date") return "date";
  return format === "date-time" ? "datetime" : "string";
}

/** The type and codes of a value that is not a record. */
export function valueTypeOf(node: SchemaNode | undefined): Pick<FieldShape, "type" | "vocabulary"> {
  const type = node ? dataTypeOf(node) : "any";
  const codes = node && keywordOf(node, "enum");
  if (type !== "string" || !Array.isArray(codes)) return { type };
  return { type, vocabulary: { values: new Map(codes.map((code) => [String(code), code])) } };
}

const OUR_KEYWORDS = { expression: "string", id: "string", hide: "boolean" };

/** JSON Schema ignores what it does not know, so a slip would silently drop a formula or show a hidden field. */
export function checkKeywords({ layers }: SchemaNode): void {
  for (const layer of layers) {
    for (const [keyword, type] of Object.entries(OUR_KEYWORDS)) {
      const value = layer.keywords[keyword];
      if (value !== undefined && typeof value !== type)
        throw schemaError(layer, `${keyword} must be a ${type}.`);
    }
    for (const keyword of Object.keys(layer.keywords)) {
      const meant = keyword === "hidden" ? "hide" : nearestName(keyword, ["expression", "$extends"]);
      if (meant && meant !== keyword && !keyword.startsWith("x-")) {
        throw schemaError(layer, `Unknown keyword "${keyword}". Did you mean "${meant}"?`);
      }
    }
  }
}

export function formulaOf(node: SchemaNode): Pick<FieldShape, "expression" | "hide"> {
  const expression = keywordOf(node, "expression");
  return {
    expression: typeof expression === "string" ? expression : undefined,
    hide: keywordOf(node, "hide") === true,
  };
}
