import type { Problem } from "../errors.ts";
import { type Json, type JsonObject, joinPath, setOwn } from "../json.ts";
import { LIMITS } from "../limits.ts";

function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** A caller's object as JSON data of our own. `null`, `undefined` and an empty list mean that there is no value. */
export function copySubject(subject: unknown, problems: Problem[]): JsonObject {
  function copyObject(object: Readonly<Record<string, unknown>>, path: string, depth: number): JsonObject {
    const copy: JsonObject = {};
    for (const [name, member] of Object.entries(object)) {
      const isEmpty =
        member === null || member === undefined || (Array.isArray(member) && member.length === 0);
      if (!isEmpty) setOwn(copy, name, copyValue(member, joinPath(path, name), depth + 1));
    }
    return copy;
  }

  function copyValue(value: unknown, path: string, depth: number): Json {
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    // The first problem ends the walk, which a circular object would otherwise never leave.
    if (problems.length > 0) return null;
    if (depth > LIMITS.recordDepth) {
      problems.push({ code: "limit_exceeded", message: `is nested over ${LIMITS.recordDepth} deep`, path });
      return null;
    }
    if (Array.isArray(value))
      return Array.from(value, (item, index) => copyValue(item, joinPath(path, index), depth + 1));
    if (isPlainObject(value)) return copyObject(value, path, depth);
    const hint = value instanceof Date ? "; write a date as YYYY-MM-DD" : "";
    problems.push({ code: "invalid_value", message: `is not a JSON value${hint}`, path });
    return null;
  }

  if (isPlainObject(subject)) return copyObject(subject, "", 0);
  problems.push({ code: "invalid_value", message: "must be an object" });
  return {};
}
