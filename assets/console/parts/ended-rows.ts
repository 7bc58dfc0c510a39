/** Rows that a cell marks as annulled, closed or dead, which get nothing until a person says so. */
import type { EndedRow } from "../../../src/server/console/schemas/shared.ts";
import { words } from "../language.ts";
import { tick } from "./controls.ts";
import { type Child, make, note } from "./dom.ts";
import { pagedTable } from "./table.ts";

const { review: say, common } = words;

const cellsOf = ({ row, key, column, value }: EndedRow): string[] => [String(row), key ?? "", column, value];

/** `override` is the tick box that has them issued all the same. */
export function endedRows(rows: readonly EndedRow[], advice: string, override: HTMLInputElement): Child {
  const columns = [common.row, common.record, say.column, say.value];
  return (
    rows.length > 0 &&
    make(
      "div",
      "part held",
      make("div", {}, make("h3", {}, say.endedTitle), note(advice)),
      pagedTable({ name: say.endedTitle, columns, cellsOf }, rows, (row) => cellsOf(row).join(" ")),
      tick(override, say.includeEnded(rows.length)),
    )
  );
}
