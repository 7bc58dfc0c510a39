/** Columns that mark a record as ended, or a person as dead, and the `where` that keeps the others. */
import { cellText } from "../../table/cells.ts";
import type { Cell } from "../../table/types.ts";
import { unaccented, yesOrNo } from "../values/words.ts";
import { type ColumnSample, lenientReader, shareOf } from "./column-sample.ts";
import { isSubjectRole, readHeader, wordsOf } from "./header-words.ts";
import { lineOff } from "./lines.ts";

const DEATH = "death|dead|died|deceased|dod|deces|decedee?s?|defuncion|fallec\\w+|muert[eoa]|obito";
const DELETION =
  "delet\\w+|cancel\\w*|void(?:ed)?|archiv\\w+|annul\\w*|anula\\w+|supprim\\w+|suppression|radiee?|radiation|elimina\\w+|borrad[oa]|baja|withdrawn|inacti[fv]\\w*";
const ENDED_NAME = new RegExp(
  `\\b(?:is|date)?(?:${DEATH}|${DELETION})(?:date|at|on)?\\b|\\bvalid(?:ity)? ?(?:to|until)$`,
);
const ENDED_VALUE = new RegExp(`^(?:(?:record|entry|acte|dossier|acta|registro) )?(?:${DEATH}|${DELETION})$`);
const LIVE_NAME =
  /^(?:is ?|est |esta |still |en )?(?:alive|living|vie|vivante?|viv[oa]|active|actif|activ[oa]|enabled)$/;
/** A clerk who has no status column writes "annulled" among the remarks. */
const STATUS_NAME =
  /\b(?:status|statut|estado|state|etat|situation|situacion|(?:remark|remarque|observation|mention|comment|note|nota)s?|observacion(?:es)?)\b/;
/** Columns such as "deleted by" or "cause of death" are often empty, so they do not show whether a record has ended. */
const DETAIL_NAME = /\b(?:by|par|por|user|reason|motif|motivo|cause|causa|place|lieu|lugar|certificate)\b/;

const UNCLEAR_VALUES =
  "may mark records that have ended, but its values do not show which; write a test for those that go on";

interface EndTest {
  readonly column: ColumnSample;
  /** True for a record that goes on. Absent when the values do not show which those are. */
  readonly formula?: string;
  isLive(cell: Cell): boolean;
}

const flagOf = (cell: Cell): boolean | undefined => yesOrNo(cellText(cell));
const nameInFormula = ({ name }: ColumnSample): string => `\`${name}\``;

function endedTest(column: ColumnSample, today: string): EndTest {
  const name = nameInFormula(column);
  const isNamedAsFlag = /^is\b|\b(?:flag|boolean)$/.test(wordsOf(column.name).join(" "));
  const hasGaps = column.filled < column.rows;
  if (column.filled === 0 ? isNamedAsFlag : shareOf(column, (cell) => flagOf(cell) !== undefined) === 1) {
    const formula = `${hasGaps ? `@coalesce(${name}, false)` : name} == false`;
    return { column, formula, isLive: (cell) => flagOf(cell) !== true };
  }
  const readDate = lenientReader("date");
  const isAhead = (cell: Cell): boolean => cell !== null && String(readDate(cell) ?? "") >= today;
  const holdsDates = shareOf(column, (cell) => readDate(cell) !== undefined) > 0.5;
  // A validity that runs out next year has not ended. A death today has happened.
  if (holdsDates && (shareOf(column, isAhead) > 0 || !hasGaps)) {
    const formula = `(${name} == null or ${name} ${/valid/i.test(column.name) ? ">=" : ">"} @today)`;
    return { column, formula, isLive: (cell) => cell === null || isAhead(cell) };
  }
  // Under codes such as 1 and 2, a filled cell may as well say that the record goes on.
  if (column.filled > 0 && !holdsDates && (!hasGaps || column.values.length > 1))
    return { column, isLive: () => true };
  return { column, formula: `${name} == null`, isLive: (cell) => cell === null };
}

function statusTest(column: ColumnSample): EndTest | undefined {
  const ended = column.values
    .map(({ cell }) => cellText(cell))
    .filter((text) => ENDED_VALUE.test(unaccented(text)));
  if (ended.length === 0) return undefined;
  const formula = `@coalesce(${nameInFormula(column)}, '') not in [${ended.map((text) => `'${text}'`).join(", ")}]`;
  return { column, formula, isLive: (cell) => !ended.includes(cellText(cell)) };
}

function testOf(column: ColumnSample, isSigned: boolean, today: string): EndTest | undefined {
  // A FHIR Bundle also holds practitioners and relatives, who have names and birth dates too.
  if (column.name === "resourceType" && column.values.length > 1 && column.cells.includes("Patient"))
    return { column, formula: "`resourceType` == 'Patient'", isLive: (cell) => cell === "Patient" };
  const { role, topic } = readHeader(column.name);
  const words = wordsOf(column.name).join(" ");
  if ((role !== undefined && !isSubjectRole(role)) || DETAIL_NAME.test(words)) return undefined;
  if (ENDED_NAME.test(words)) return endedTest(column, today);
  // A status that is signed tells the verifier itself.
  if (isSigned) return undefined;
  if (!LIVE_NAME.test(words) && !LIVE_NAME.test(topic))
    return STATUS_NAME.test(words) ? statusTest(column) : undefined;
  if (column.filled === 0) return undefined;
  if (shareOf(column, (cell) => flagOf(cell) !== undefined) < 1) return { column, isLive: () => true };
  return { column, formula: `${nameInFormula(column)} == true`, isLive: (cell) => flagOf(cell) === true };
}

export interface WhereSuggestion {
  readonly lines: readonly string[];
  readonly columns: readonly ColumnSample[];
  /** The positions of the sampled rows that it keeps. */
  readonly liveRows: readonly number[];
}

/** It stays switched off: whether such records get credentials is the issuer's decision. */
export function suggestWhere(
  columns: readonly ColumnSample[],
  signed: readonly ColumnSample[],
  today: string,
): WhereSuggestion {
  const tests = columns.flatMap((column) => testOf(column, signed.includes(column), today) ?? []);
  const formulas = tests.flatMap(({ formula }) => formula ?? []);
  const marks = formulas.length > 1 ? "these columns may mark" : "this column may mark";
  const rows = Array.from({ length: columns[0]?.rows ?? 0 }, (_, index) => index);
  const lines = tests
    .filter(({ formula }) => formula === undefined)
    .map(({ column }) => lineOff("where:", `the column ${JSON.stringify(column.name)} ${UNCLEAR_VALUES}`));
  const doubt = `${marks} records that have ended or people who have died; switch the line on to skip them`;
  if (formulas.length > 0) lines.unshift(lineOff(`where: ${JSON.stringify(formulas.join(" and "))}`, doubt));
  return {
    lines,
    columns: tests.map(({ column }) => column),
    liveRows: rows.filter((row) => tests.every(({ column, isLive }) => isLive(column.cells[row] ?? null))),
  };
}
