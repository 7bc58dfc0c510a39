/** What a pass over a dataset found, by row number. */
import type { Level, RuleProblem } from "../../engine/rules/rule.ts";
import { NumberList } from "./number-list.ts";

export interface DatasetProblem extends RuleProblem {
  readonly level: Level;
  readonly path: string;
}

/** Plain data, so that it can cross to another thread. */
export interface DatasetFindings {
  /** About a column as a whole. */
  readonly whole: readonly DatasetProblem[];
  /** Rules that had values to check, and no data to check them against. */
  readonly unchecked: readonly DatasetProblem[];
  /** For the user, once. */
  readonly notices: readonly string[];
  /** Each distinct problem of a row, once. */
  readonly kinds: readonly DatasetProblem[];
  /** The number of the last row before those that it covers, or 0. */
  readonly rowsBefore: number;
  /** By row number, less `rowsBefore`: where its latest entry starts, plus one. */
  readonly latest: Uint32Array;
  /** Three numbers each: the kind, another row to name or 0, and the row's previous entry as in `latest`. */
  readonly entries: Uint32Array;
}

/** Each problem of a row, in the order found, with the other row to name or 0. */
function entriesOfRow(
  { kinds, rowsBefore, latest, entries }: DatasetFindings,
  row: number,
): [DatasetProblem, number][] {
  const found: [DatasetProblem, number][] = [];
  for (let next = latest[row - rowsBefore] ?? 0; next > 0; next = entries[next + 1] ?? 0) {
    const kind = kinds[entries[next - 1] ?? 0];
    if (kind !== undefined) found.push([kind, entries[next] ?? 0]);
  }
  return found.reverse();
}

export function problemsOfRow(findings: DatasetFindings, row: number): DatasetProblem[] {
  return entriesOfRow(findings, row).map(([kind, other]) =>
    other === 0 ? kind : { ...kind, message: `${kind.message} ${other}` },
  );
}

/** What a reader of some rows must know: their own findings, and those about whole columns. */
export function findingsOfRows(
  findings: DatasetFindings,
  rowsBefore: number,
  lastRow: number,
): DatasetFindings {
  const own = new FindingsBuilder();
  for (let row = rowsBefore + 1; row <= lastRow && findings.entries.length > 0; row++) {
    for (const [kind, other] of entriesOfRow(findings, row))
      own.add(row - rowsBefore, own.kindOf(kind), other);
  }
  return { ...own.finish(), whole: findings.whole, rowsBefore };
}

export class FindingsBuilder {
  readonly whole: DatasetProblem[] = [];
  readonly unchecked: DatasetProblem[] = [];
  readonly notices: string[] = [];
  readonly #kinds: DatasetProblem[] = [];
  readonly #kindNumbers = new Map<string, number>();
  readonly #latest = new NumberList();
  readonly #entries = new NumberList();

  /** The number by which `add` knows a problem. */
  kindOf(problem: DatasetProblem): number {
    const key = `${problem.path}\n${problem.level}\n${problem.rule}\n${problem.message}`;
    const kind = this.#kindNumbers.get(key) ?? this.#kinds.push(problem) - 1;
    this.#kindNumbers.set(key, kind);
    return kind;
  }

  /** `otherRow`, if given, ends the message. */
  add(row: number, kind: number, otherRow = 0): void {
    const start = this.#entries.length;
    for (const part of [kind, otherRow, this.#latest.at(row)]) this.#entries.push(part);
    this.#latest.set(row, start + 1);
  }

  finish(): DatasetFindings {
    const { whole, unchecked, notices } = this;
    const [latest, entries] = [this.#latest.toArray(), this.#entries.toArray()];
    return { whole, unchecked, notices, kinds: this.#kinds, rowsBefore: 0, latest, entries };
  }
}
