import { type Json, type JsonObject, setOwn } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { Failure } from "../values/failure.ts";
import { isNumeric, toJsonNumber } from "../values/numbers.ts";
import { isComplete, isList, Period, type Value } from "../values/value.ts";
import type { Run } from "./run.ts";

function copy(value: Json, run: Run, depth: number): Json {
  if (typeof value === "string") run.spendText(value.length);
  run.spend(1);
  if (typeof value !== "object" || value === null) return value;
  if (depth >= LIMITS.recordDepth) throw new Failure(`is nested over ${LIMITS.recordDepth} levels deep`);
  if (Array.isArray(value)) return value.map((item) => copy(item, run, depth + 1));
  const record: JsonObject = {};
  for (const [name, member] of Object.entries(value)) setOwn(record, name, copy(member, run, depth + 1));
  return record;
}

/** A result as it is written, sharing nothing with its inputs. A list with a missing item is missing. */
export function toJson(value: Value, run: Run): Json | undefined {
  if (value === undefined || typeof value === "boolean") return value;
  if (isNumeric(value)) return toJsonNumber(value);
  if (value instanceof Period) throw new Failure("is a period; measure it with @years, @months or @days");
  if (!isList(value)) return copy(value, run, 0);
  const items = value.map((item) => toJson(item, run));
  return isComplete(items) ? [...items] : undefined;
}
