/** The rows of several files are numbered straight through, but a person looks for a row in its own file. */
import type { NumberedFile, Row } from "../../table/types.ts";
import type { RowProblem } from "../types.ts";

/** As in "is also the key of row 12". */
const OTHER_ROW = /(?<= (?:of|in|does) )row (\d+)$/;

/** Adds the file and its row to the message. With no `files` there is only one, and nothing to add. */
export function inItsFile(problem: RowProblem, { number }: Row, files: readonly NumberedFile[]): RowProblem {
  if (files.length === 0) return problem;
  function placeOf(row: number): string {
    const file = files.findLast(({ offset }) => offset < row);
    return file === undefined ? `row ${row}` : `${file.name}, row ${row - file.offset}`;
  }
  const place = ` (${placeOf(number)})`;
  if (problem.message.endsWith(place)) return problem;
  return {
    ...problem,
    message: problem.message.replace(OTHER_ROW, (_, row) => placeOf(Number(row))) + place,
  };
}
