import type { RuleProblem } from "../../engine/rules/rule.ts";
import { withAnyRow, withoutPositions } from "./check.ts";

export interface RowWarning extends RuleProblem {
  readonly row: number;
}

/** For each kind of warning: the first, and how many rows have it. */
export type WarningKinds = Map<string, { readonly first: RowWarning; lastRow: number; rows: number }>;

/** Counts the rows that get each kind of warning, so that a million of them take one line. */
export class WarningTally {
  readonly kinds: WarningKinds = new Map();

  /** Call it in row order. */
  add(warning: RowWarning): void {
    const key = `${withoutPositions(warning.path ?? "")}\n${withAnyRow(warning.message)}`;
    const kind = this.kinds.get(key) ?? { first: warning, lastRow: 0, rows: 0 };
    this.kinds.set(key, kind);
    if (kind.lastRow !== warning.row) kind.rows += 1;
    kind.lastRow = warning.row;
  }

  /** Adds the counts of rows that come after those so far. */
  merge(later: WarningKinds): void {
    for (const [key, kind] of later) {
      const { first = kind.first, rows = 0 } = this.kinds.get(key) ?? {};
      this.kinds.set(key, { first, lastRow: kind.lastRow, rows: rows + kind.rows });
    }
  }

  /** They hold no value of any record. */
  lines(): string[] {
    return [...this.kinds.values()].map(({ first, rows }) => {
      const more = rows > 1 ? ` and ${rows - 1} more` : "";
      return `row ${first.row}${more}: ${first.path} ${first.message} [${first.rule ?? first.code}]`;
    });
  }
}
