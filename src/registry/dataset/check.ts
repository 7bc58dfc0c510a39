/** What each kind of dataset check provides. */
import type { Rule } from "../../engine/rules/rule.ts";
import type { RuleUse } from "../../engine/rules/walk.ts";
import type { Problem } from "../../errors.ts";
import type { Json } from "../../json.ts";
import type { Row } from "../../table/types.ts";
import type { Registry } from "../types.ts";
import type { DatasetProblem, FindingsBuilder } from "./findings.ts";
import type { OtherData } from "./other-data.ts";

export interface DatasetCheck {
  /** Called in row order, with each value of the property. */
  see(value: string, path: string, row: Row): void;
  finish?(): void;
  /** It looks at the row's cells, and not only at its number. */
  readonly readsCells?: boolean;
  /** It finds the same if it is shown only the values that occur more than once. */
  readonly seeksRepeats?: boolean;
}

/** A check, and the field whose values it is shown. */
export interface Watch extends Pick<RuleUse, "shape" | "field"> {
  readonly check: DatasetCheck;
}

export interface CheckSetting {
  readonly registry: Registry;
  readonly others: OtherData;
  readonly findings: FindingsBuilder;
}

/** Values are compared as text, since one file may hold as a number what another holds as digits. */
export function comparable(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function broken({ name, level }: Rule, path: string, problem: Problem): DatasetProblem {
  return { ...problem, path, level, rule: name };
}

export const withoutPositions = (path: string): string => path.replace(/\.\d+(?=\.|$)/g, "");

/** A separate check for each path, since one row's `carer.national_id` may rightly be another row's `national_id`. */
export function perColumn(create: () => DatasetCheck): DatasetCheck {
  const byColumn = new Map<string, DatasetCheck>();
  return {
    see(value, path, row) {
      const column = withoutPositions(path);
      const check = byColumn.get(column) ?? create();
      byColumn.set(column, check);
      check.see(value, path, row);
    },
    finish() {
      for (const check of byColumn.values()) check.finish?.();
    },
  };
}

/** Replaces the row numbers that end a message or its places, so that findings which differ only in them are grouped as one. */
export const withAnyRow = (message: string): string =>
  message.replace(/\brow \d+(?=\)?(?:$| \())/g, "another row");

/** Stands in for a check whose other data was not given. `name` is what `--with` should call it. */
export function withoutData(rule: Rule, name: string, findings: FindingsBuilder): DatasetCheck {
  let isNoted = false;
  return {
    see(_value, path) {
      if (isNoted) return;
      isNoted = true;
      const message = `was not checked by "${rule.text}": pass --with ${name}=FILE`;
      findings.unchecked.push(broken(rule, withoutPositions(path), { code: "not_checked", message }));
    },
  };
}
