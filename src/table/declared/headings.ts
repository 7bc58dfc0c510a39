/** One or two rows of `!` headings, as column names. A group's columns get dotted names: `Address.City`. */
import { cellText, tidyText } from "../cells.ts";
import type { GridRow } from "../grid.ts";
import { invalidSource } from "../refusals.ts";
import type { Cell } from "../types.ts";
import { isHeading } from "./markup.ts";

export function isHeadingRow({ cells }: GridRow): boolean {
  return cells.filter(isHeading).length > cells.filter((cell) => cell !== null).length / 2;
}

function headingText(cell: Cell | undefined): string {
  return isHeading(cell) ? tidyText(cell.slice(1)) : cellText(cell ?? null);
}

function groupAt({ cells, covered }: GridRow, position: number): string {
  let origin = position;
  while (covered?.includes(origin)) origin--;
  return headingText(cells[origin]);
}

/** The header as one row of names. `first` and `second` are the table's first rows, comments aside. */
export function readHeadings(
  first: GridRow,
  second: GridRow | undefined,
  placeOf: (row: GridRow, position: number) => string,
): GridRow {
  if (!first.cells.some(isHeading))
    throw invalidSource(placeOf(first, 0), 'headings that start with "!" are expected here');
  const [groups, own] = second !== undefined && isHeadingRow(second) ? [first, second] : [undefined, first];
  if (groups?.fault !== undefined) throw invalidSource(placeOf(groups, 0), `the header ${groups.fault}`);
  const names = new Set<string>();
  const cells = Array.from({ length: Math.max(own.cells.length, first.cells.length) }, (_, position) => {
    // A heading that is merged over both rows has no group.
    const group = groups === undefined || own.continued?.includes(position) ? "" : groupAt(groups, position);
    const heading = headingText(own.cells[position]);
    if (group !== "" && heading === "")
      throw invalidSource(placeOf(own, position), `the group "${group}" needs a heading here`);
    const name = group === "" ? heading : `${group}.${heading}`;
    if (name === "") return null;
    if (names.has(name)) throw invalidSource(placeOf(own, position), `the heading "${name}" is repeated`);
    names.add(name);
    return name;
  });
  return { ...own, cells: cells.slice(0, own.cells.length) };
}
