/** The problems of rows, each as a sentence in the reader's language. */
import type { RefusedRow } from "../../../src/server/console/schemas/shared.ts";
import { sentenceFor } from "../explain.ts";
import { words } from "../language.ts";
import { fullLabel } from "./claims.ts";
import { make } from "./dom.ts";
import { pagedTable } from "./table.ts";
import { inEnglish } from "./work.ts";

export function problemTable(name: string, rows: readonly RefusedRow[]): HTMLElement {
  const { common, review, problems: sentences } = words;
  const items = rows.flatMap(({ row, key, problems }) =>
    problems.map((problem) => ({
      ...problem,
      claim: problem.claim && fullLabel(problem.claim),
      row: String(row),
      key: key ?? "",
      sentence: sentenceFor("rows", problem.code, sentences.rows.invalid_value),
    })),
  );
  const hasValues = items.some(({ value }) => value !== undefined);
  return pagedTable<(typeof items)[number]>(
    {
      name,
      columns: [
        common.row,
        common.record,
        review.column,
        ...(hasValues ? [review.value] : []),
        review.problem,
      ],
      cellsOf: ({ row, key, column, claim, value, sentence, reason }) => [
        row,
        key,
        (column ?? claim) &&
          make(
            "div",
            {},
            column ?? claim,
            column !== undefined && claim !== undefined && claim !== column && make("small", {}, claim),
          ),
        ...(hasValues ? [value && make("code", {}, value)] : []),
        make("div", {}, sentence, inEnglish(common.details, [reason])),
      ],
    },
    items,
    ({ row, key, column, claim, value, sentence }) => [row, key, column, claim, value, sentence].join(" "),
  );
}
