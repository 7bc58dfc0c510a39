import { cellText, columnLetters } from "./cells.ts";
import type { Grid, GridRow } from "./grid.ts";
import { invalidSource } from "./refusals.ts";
import { labelsOf, repeatedIn } from "./two-row-header.ts";
import type { Row, TableOptions } from "./types.ts";

/** Sets letter case, spaces and underscores aside. */
export function foldName(name: string): string {
  return name
    .normalize("NFC")
    .toLowerCase()
    .replace(/[\s_]+/g, "")
    .replaceAll("’", "'");
}

interface ColumnNames {
  /** By position in the grid. */
  readonly names: ReadonlyMap<number, string>;
  readonly notices: readonly string[];
}

/**
 * A repeated label names none of its columns: each is known by its letter too. The source is refused if the caller
 * looks for that label, or has not said what it will ask for.
 */
export function nameColumns(
  grid: Grid,
  header: GridRow,
  body: readonly Row[],
  options: TableOptions,
): ColumnNames {
  const place = `${grid.name}, row ${header.number}`;
  if (header.fault !== undefined) throw invalidSource(place, `the header ${header.fault}`);
  const extent = grid.canShift
    ? header.cells.findLastIndex((cell) => cell !== null) + 1
    : Math.max(header.cells.length, ...body.map((row) => row.cells.length));
  const repeated = [...repeatedIn(labelsOf(header))];
  const isHarmless = (label: string): boolean =>
    options.namedColumns !== undefined && repeated.includes(label) && !options.isKnownColumn?.(label);
  const positions = new Map<string, number>();
  for (let position = 0; position < extent; position++) {
    const [label, letters] = [cellText(header.cells[position] ?? null), columnLetters(position)];
    if (label === "" && body.every((row) => (row.cells[position] ?? null) === null)) continue;
    if (header.covered?.includes(position)) {
      const advice = `if the row below has it, write \`header_row: [${header.number}, ${header.number + 1}]\``;
      throw invalidSource(place, `a merged header spans column ${letters}, which needs its own; ${advice}`);
    }
    const name = isHarmless(label) ? `${label} (column ${letters})` : label || `column ${letters}`;
    const earlier = positions.get(name);
    if (earlier !== undefined) {
      const advice = options.namedColumns?.length ? `; name one as "${name} (column ${letters})"` : "";
      throw invalidSource(
        place,
        `the header "${name}" is repeated, in columns ${columnLetters(earlier)} and ${letters}${advice}`,
      );
    }
    positions.set(name, position);
  }
  return {
    names: new Map([...positions].map(([name, position]) => [position, name])),
    notices: repeated.map(
      (label) => `${place}: the header "${label}" is repeated, so its columns are named with their letters.`,
    ),
  };
}
