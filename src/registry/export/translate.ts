/** Takes a registry's rows through derivation and validation, and on to another system's codes and columns. */
import type { Problem } from "../../errors.ts";
import type { JsonObject } from "../../json.ts";
import type { Cell } from "../../table/types.ts";
import { createRecoder } from "../../vocab/codes/record-codes.ts";
import type { Model } from "../../vocab/model.ts";
import type { Concept } from "../../vocab/types.ts";
import { compileRecordJudge } from "../dataset/record-judge.ts";
import type { WarningTally } from "../dataset/warning-tally.ts";
import type { RecordRow, RefusedRow, Registry, RowProblem } from "../types.ts";
import { compileFlattening } from "./flatten.ts";
import { isCodeGap, type Losses } from "./losses.ts";
import type { Target } from "./target.ts";

export interface TranslationOptions {
  readonly model: Model;
  readonly concept: Concept;
  readonly registry: Registry;
  readonly today: string;
  /** Leaves out a value that has no counterpart in the target's codes, and keeps its row. */
  readonly allowGaps: boolean;
  readonly losses: Losses;
  /** Of the rows that are written. */
  readonly warnings: WarningTally;
}

type Translated<Output> = { readonly output: Output } | { readonly problems: readonly RowProblem[] };
export type Translate<Output> = (row: RecordRow | RefusedRow) => Translated<Output>;

interface Converted<Output> {
  readonly output: Output;
  readonly problems: readonly Problem[];
  readonly unplaced?: Iterable<string>;
}

const PRIVATE_KEY: Problem = {
  code: "invalid_key",
  message: "is a private or secret key, and is not passed on",
};

function compileTranslation<Output>(
  options: TranslationOptions,
  convert: (row: RecordRow) => Converted<Output>,
): Translate<Output> {
  const { concept, registry, losses } = options;
  const judge = compileRecordJudge(options.model, concept, options.today);

  function refuse(problems: readonly RowProblem[]): Translated<Output> {
    for (const gap of problems.filter(isCodeGap)) losses.addGap(gap, true);
    return { problems };
  }

  return (row) => {
    if (row.kind === "refused") return refuse(row.problems);
    if (row.holderKey?.d !== undefined || row.holderKey?.k !== undefined)
      return refuse([{ ...PRIVATE_KEY, column: registry.holderKeyColumn }]);
    const warnings = [...(row.warnings ?? [])];
    const invalid = judge(row.record, (warning) => warnings.push(warning));
    if (invalid.length > 0) return refuse(invalid.map((problem) => registry.locate(row, problem)));

    const { output, problems, unplaced = [] } = convert(row);
    const located = problems.map((problem) => registry.locate(row, problem));
    if (located.some((problem) => !(options.allowGaps && isCodeGap(problem)))) return refuse(located);
    for (const gap of located) losses.addGap(gap, false);
    for (const path of unplaced) losses.addUnplaced(path);
    for (const warning of warnings) options.warnings.add({ ...warning, row: row.source.number });
    return { output };
  };
}

/** To nested records, in canonical codes or those of `to`. */
export function recordTranslation(
  options: TranslationOptions,
  to: string | undefined,
): Translate<JsonObject> {
  const recode = createRecoder("write", to);
  return compileTranslation(options, ({ record }) => {
    if (to === undefined) return { output: record, problems: [] };
    const recoded = recode(options.concept, record);
    return { output: recoded.record, problems: recoded.problems };
  });
}

/** To the cells of a target's columns. */
export function cellTranslation(options: TranslationOptions, target: Target): Translate<readonly Cell[]> {
  const flatten = compileFlattening(target);
  return compileTranslation(options, (row) => {
    const { cells, problems, unplaced } = flatten(row);
    return { output: cells, problems, unplaced };
  });
}
