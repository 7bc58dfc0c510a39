import { compileFormula } from "../../src/engine/formula/compile.ts";

export const TODAY = "2026-03-01";

/** A field is a type (`"date"`, `"decimal[]"`), a shape, a list of one shape, or the members of a field. */
function fieldOf(name, written) {
  const field = { name, type: "any", multiple: false, hide: false };
  if (typeof written === "string") {
    return { ...field, type: written.replace("[]", ""), multiple: written.endsWith("[]") };
  }
  if (Array.isArray(written)) return { ...field, type: "concept", concept: written[0], multiple: true };
  return written.properties ? { ...field, type: "concept", concept: written } : { ...field, ...written };
}

export function addFields(shape, fields) {
  for (const [name, written] of Object.entries(fields)) shape.properties.set(name, fieldOf(name, written));
  return shape;
}

export const shapeOf = (fields, typeName = "Record", descendants = []) =>
  addFields({ typeName, properties: new Map(), descendants }, fields);

export const codes = (...values) => ({
  type: "string",
  vocabulary: { values: new Map(values.map((code) => [code, code])) },
});

/** Evaluates over a record whose members are untyped, unless `fields` types them. */
export function evaluate(source, record = {}, fields = {}) {
  const untyped = Object.fromEntries(Object.keys(record).map((name) => [name, "any"]));
  return compileFormula(source, shapeOf({ ...untyped, ...fields })).evaluate(record, TODAY);
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}
