/**
 * A single value, such as a code.
 *
 * @example
 * const code: JsonScalar = 2;
 */
export type JsonScalar = string | number | boolean;
/**
 * Any value that JSON can hold.
 *
 * @example
 * const value: Json = ["a", 1, null];
 */
export type Json = JsonScalar | null | Json[] | JsonObject;
/**
 * A JSON object, such as a subject or its claims.
 *
 * @example
 * const subject: JsonObject = { given_name: "Awa" };
 */
export interface JsonObject {
  [name: string]: Json;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads a member whose name comes from outside, never one inherited such as `constructor`. */
export function getOwn(object: JsonObject, name: string): Json | undefined {
  return Object.hasOwn(object, name) ? object[name] : undefined;
}

/** Sets a member whose name comes from outside; plain assignment of `__proto__` would set the prototype. */
export function setOwn(object: JsonObject, name: string, value: Json): void {
  if (name !== "__proto__") object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

/** A list's items, or a lone value as a list of one. */
export function itemsOf(value: Json | undefined): readonly Json[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

/** As `JSON.stringify`, but a plain text is only put in quotes, which is quicker. */
export function jsonText(value: Json): string {
  return typeof value === "string" && NEEDS_NO_ESCAPE.test(value) ? `"${value}"` : JSON.stringify(value);
}

/** JSON text that does not depend on the order of an object's members. */
export function sortedJsonText(value: Json): string {
  return JSON.stringify(value, (_name, member: Json) =>
    isJsonObject(member)
      ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)))
      : member,
  );
}

export function joinPath(parent: string, step: string | number): string {
  return parent === "" ? String(step) : `${parent}.${step}`;
}

/** As `joinPath` with this step, for a parent that is mostly the one before. */
export function pathJoiner(step: string): (parent: string) => string {
  let lastParent = "";
  let lastPath = step;
  return (parent) => {
    if (parent !== lastParent) {
      lastParent = parent;
      lastPath = joinPath(parent, step);
    }
    return lastPath;
  };
}

/** The position just past the string that opens at `start`, or past the text if it never closes. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end + 1;
  }
  return text.length + 1;
}

/** Where a JSON text first nests deeper than `levels`. Ask before `JSON.parse`, which would build every level. */
export function findNestingPast(levels: number, text: string): number | undefined {
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') index = endOfString(text, index) - 1;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > levels) return index;
  }
  return undefined;
}
