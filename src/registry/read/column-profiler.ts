/** Gathers the evidence for each column's conventions by running the column's own reader over it. */
import { isJsonObject, type Json } from "../../json.ts";
import type { Cell, Row } from "../../table/types.ts";
import type { Column } from "../mapping/columns.ts";
import type { TablePlan } from "../mapping/plan.ts";
import type { Spelling } from "../mapping/spelling.ts";
import { REJECT_COLUMNS } from "../reject-columns.ts";
import { preferredType } from "../values/cell-rules.ts";
import {
  type ColumnConventions,
  type ColumnEvidence,
  decideConventions,
  describeConventions,
  FIRM_EVIDENCE,
  noEvidence,
} from "../values/conventions.ts";
import { parseJsonText } from "../values/json-cells.ts";
import { Misread } from "../values/misread.ts";
import { ReadLog } from "../values/read-log.ts";
import { typedReader, type ValueReader, type ValueRules } from "../values/scalar-reader.ts";
import { fieldReader } from "./field-reader.ts";

const PROFILED_TYPES = ["date", "datetime", "integer", "decimal", "concept"];
const WITNESSES = ["DMY", "MDY", ".", ","] as const;

interface Watched {
  readonly column: Column;
  readonly spelling: Spelling;
  readonly evidence: ColumnEvidence;
  readonly read: ValueReader;
}

/** What some rows showed. Plain data. */
export interface ColumnTally {
  readonly evidence: readonly ColumnEvidence[];
  /** The distinct texts in which a rejects table carries the evidence of its source. */
  readonly carried: ReadonlySet<Cell>;
}

export class ColumnProfiler {
  readonly #watched: Watched[] = [];
  readonly #carriedAt: number;
  readonly #carriedSeen = new Set<Cell>();

  constructor(plan: TablePlan) {
    this.#carriedAt = plan.columns.indexOf(REJECT_COLUMNS.conventions);
    for (const { path, column, spelling } of plan.fields) {
      const { property } = path.last;
      if (column !== undefined)
        this.#watch(column, property && preferredType(property), spelling, (rules) =>
          fieldReader(path, rules),
        );
    }
    for (const formula of [plan.where, ...plan.fields.map((field) => field.formula)]) {
      for (const { column, type, spelling } of formula?.inputs ?? [])
        this.#watch(column, type, spelling, (rules) => typedReader(type, rules));
    }
  }

  #watch(
    column: Column,
    type: string | undefined,
    spelling: Spelling,
    compile: (rules: ValueRules) => ValueReader,
  ): void {
    const isWatched = this.#watched.some((other) => other.column.name === column.name);
    if (isWatched || !PROFILED_TYPES.includes(type ?? "")) return;
    const evidence = noEvidence();
    const read = compile({ ...spelling, conventions: {}, evidence });
    this.#watched.push({ column, spelling, evidence, read });
  }

  add(rows: readonly Row[]): void {
    const log = new ReadLog();
    for (const row of rows) {
      if (this.#carriedAt >= 0) this.#carriedSeen.add(row.cells[this.#carriedAt] ?? null);
      if (row.fault !== undefined) continue;
      for (const { column, read } of this.#watched) {
        const cell = column.cell(row);
        if (cell !== null) read(cell, "", log);
      }
      log.warnings = undefined;
    }
  }

  tally(): ColumnTally {
    return { evidence: this.#watched.map(({ evidence }) => evidence), carried: this.#carriedSeen };
  }

  merge(tally: ColumnTally): void {
    for (const [index, { evidence }] of this.#watched.entries()) {
      for (const name of Object.keys(evidence) as (keyof ColumnEvidence)[])
        evidence[name] += tally.evidence[index]?.[name] ?? 0;
    }
    for (const cell of tally.carried) this.#addCarried(cell);
  }

  /** A rejects table holds only some of the rows, so it carries the evidence of the others. */
  #addCarried(cell: Cell): void {
    if (typeof cell !== "string" || this.#carriedSeen.has(cell)) return;
    this.#carriedSeen.add(cell);
    const carried = parseJsonText(cell);
    if (carried instanceof Misread || !isJsonObject(carried)) return;
    const byColumn = new Map<string, Json>(Object.entries(carried));
    for (const { column, evidence } of this.#watched) {
      const counts = byColumn.get(column.name);
      for (const witness of WITNESSES) {
        const count = isJsonObject(counts) ? counts[witness] : undefined;
        if (typeof count === "number" && count > 0) evidence[witness] += count;
      }
    }
  }

  /** The evidence as text for `#addCarried`, or nothing when no value depends on it. */
  carried(): string {
    const dependsOnIt = ({ evidence, spelling }: Watched): boolean =>
      evidence.eitherMark > 0 || (evidence.eitherOrder > 0 && !fixesOrder(spelling));
    if (!this.#watched.some(dependsOnIt)) return "";
    const entries = this.#watched.map(({ column, evidence }) => {
      const counts = WITNESSES.filter((witness) => evidence[witness] > 0).map((witness) => [
        witness,
        Math.min(evidence[witness], FIRM_EVIDENCE),
      ]);
      return [column.name, Object.fromEntries(counts)];
    });
    return JSON.stringify(Object.fromEntries(entries));
  }

  decide(): { conventions: Map<string, ColumnConventions>; notices: string[] } {
    const all = this.#watched.map(({ evidence }) => evidence);
    const conventions = new Map<string, ColumnConventions>();
    const notices: string[] = [];
    for (const { column, spelling, evidence } of this.#watched) {
      const decided = decideConventions(evidence, all);
      conventions.set(column.name, decided);
      const used = fixesOrder(spelling) ? { ...decided, order: undefined } : decided;
      notices.push(
        ...describeConventions(evidence, used).map((clause) => `the column "${column.name}" ${clause}`),
      );
    }
    return { conventions, notices };
  }
}

function fixesOrder({ dateFormat }: Spelling): boolean {
  return dateFormat !== undefined && dateFormat.order !== "YMD";
}
