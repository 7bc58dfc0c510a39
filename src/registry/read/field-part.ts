/** One field of a mapping, compiled: from a row to the value of its claim. */
import type { JsonScalar } from "../../json.ts";
import type { Cell, Row } from "../../table/types.ts";
import { isConfidentialPath, stepsOf } from "../mapping/claim-paths.ts";
import type { FieldPlan } from "../mapping/plan.ts";
import type { Spelling } from "../mapping/spelling.ts";
import { cellOfJson } from "../values/json-cells.ts";
import type { Origin, ReadLog } from "../values/read-log.ts";
import type { ValueReader } from "../values/scalar-reader.ts";
import { fieldReader } from "./field-reader.ts";
import { formulaOrigin, formulaReader } from "./formula-reader.ts";
import { originOf, type Reading, rulesFor } from "./reading.ts";
import type { Part, PartReader } from "./record-builder.ts";

interface CellSource {
  readonly origin: Origin;
  cell(row: Row, path: string, log: ReadLog): Cell;
  /** Whether a value from it tells anything about the row. */
  isFromRow(row: Row): boolean;
}

function cellSource({ column, formula, value }: FieldPlan, reading: Reading): CellSource {
  if (column !== undefined)
    return { origin: originOf(reading, column), cell: column.cell, isFromRow: () => true };
  if (formula === undefined) {
    const constant = cellOfJson(value);
    const origin = { recipe: "the mapping's value", confidential: false };
    return { origin, cell: () => constant, isFromRow: () => false };
  }
  const compute = formulaReader(formula, reading);
  // If only formulas fill claims, a result from empty cells, as of `ended == null`, still counts as the row's own.
  const isAllThereIs =
    formula.inputs.length > 0 && reading.plan.fields.every((field) => field.column === undefined);
  return {
    origin: formulaOrigin(formula, reading),
    cell: (row, path, log) => cellOfJson(compute(row, path, log)),
    isFromRow: (row) => isAllThereIs || formula.inputs.some((input) => input.column.cell(row) !== null),
  };
}

/** A formula's dates are Gregorian already. Only text that it passes on or puts together is in the source's calendar. */
function valueReaderFor(field: FieldPlan, reading: Reading): (row: Row) => ValueReader {
  const { path, spelling, column, formula } = field;
  const readerUnder = (changes: Partial<Spelling>): ValueReader =>
    fieldReader(path, rulesFor(reading, { ...spelling, ...changes }, column));
  const usual = readerUnder({});
  if (formula === undefined || spelling.calendar === undefined) return () => usual;
  const unsure = readerUnder({ mayBeGregorian: true });
  const { type } = formula.formula;
  if (type === "date" || type === "datetime") {
    // `@date` makes a date of text without converting it.
    const read = /@date\b/.test(formula.source) ? unsure : readerUnder({ calendar: undefined });
    return () => read;
  }
  const isDateCell = (cell: Cell): boolean =>
    typeof cell === "object" && (cell?.kind === "date" || cell?.kind === "datetime");
  return (row) => (formula.inputs.some((input) => isDateCell(input.column.cell(row))) ? unsure : usual);
}

/** Turns what `read` refuses into warnings, and gives no value then. A broken rule or formula still refuses the row. */
function omittingUnreadable(read: PartReader): PartReader {
  return (row, path, log) => {
    const { ownCodes, valuesFromCells, warnings } = log;
    const refused = log.problems.length;
    // Whether a value is readable must not depend on which codes are asked for.
    log.ownCodes = false;
    const value = read(row, path, log);
    log.ownCodes = ownCodes;
    if (ownCodes) log.warnings = warnings;
    if (log.problems.length === refused) return ownCodes ? read(row, path, log) : value;
    if (log.problems.slice(refused).some(({ rule, code }) => rule !== undefined || code === "formula_failed"))
      return undefined;
    log.valuesFromCells = valuesFromCells;
    for (const problem of log.problems.splice(refused)) {
      const message = `is left out, since it ${problem.message}`;
      log.warn({ ...problem, code: "value_omitted", message }, path, null);
    }
    log.trace(path, null, "or cannot be read, and is left out");
    return undefined;
  };
}

/** A constant that has been read with no remark reads the same in every row. A list or a record is made anew for each. */
function readingOnce(read: PartReader): PartReader {
  let known: JsonScalar | undefined;
  return (row, path, log) => {
    if (log.traces !== undefined || log.ownCodes) return read(row, path, log);
    if (known !== undefined) return known;
    const { warnings } = log;
    const refused = log.problems.length;
    const value = read(row, path, log);
    if (typeof value !== "object" && log.problems.length === refused && log.warnings === warnings)
      known = value;
    return value;
  };
}

export function fieldPart(field: FieldPlan, reading: Reading): Part {
  const source = cellSource(field, reading);
  const origin = isConfidentialPath(field.path) ? { ...source.origin, confidential: true } : source.origin;
  const readerFor = valueReaderFor(field, reading);
  const read: PartReader = (row, path, log) => {
    const cell = source.cell(row, path, log);
    log.origin = origin;
    if (cell === null) {
      log.trace(path, cell);
      return undefined;
    }
    const value = readerFor(row)(cell, path, log);
    if (value !== undefined && source.isFromRow(row)) log.valuesFromCells += 1;
    return value;
  };
  const readValue = field.column === undefined && field.formula === undefined ? readingOnce(read) : read;
  return {
    steps: stepsOf(field.path),
    isConstant: field.value !== undefined,
    read: field.omitsUnreadable ? omittingUnreadable(readValue) : readValue,
  };
}
