/**
 * A joined table on disk. The rows of one key lie together, as `"key",row,row` in JSON, so that one read fetches them.
 * Memory holds twelve bytes a key: part of its hash, and where its rows start.
 */
import { setImmediate } from "node:timers/promises";
import type { Row } from "../../table/types.ts";
import type { JoinFile } from "./join-file.ts";
import { PARTITIONS, type Partitions, partitionOf } from "./join-partitions.ts";
import type { RowsByKey } from "./join-rows.ts";
import { hashOf } from "./keys.ts";

/** A larger partition, as when millions of rows share one key, is written a row at a time. */
const MOST_BYTES_AT_ONCE = 8 * 1024 * 1024;

/** The keys of one partition. */
interface Section {
  /** The place of its first key. */
  readonly firstPlace: number;
  /** The low 32 bits of each key's hash, in rising order. */
  readonly checks: Uint32Array;
  /** Where each key starts in the file, and last where the section ends. */
  readonly starts: Float64Array;
}

interface KeyGroup {
  readonly key: string;
  readonly check: number;
  bytes: number;
  /** Where its next row goes in the file. */
  next: number;
}

function measureGroups(partitions: Partitions, index: number): Map<string, KeyGroup> {
  const groups = new Map<string, KeyGroup>();
  partitions.forEachRow(index, (keyText, row) => {
    let group = groups.get(keyText);
    if (group === undefined) {
      const key: string = JSON.parse(keyText);
      group = { key, check: hashOf(key) >>> 0, bytes: Buffer.byteLength(keyText), next: 0 };
      groups.set(keyText, group);
    }
    group.bytes += ",".length + Buffer.byteLength(row);
  });
  return groups;
}

function writeSection(partitions: Partitions, index: number, file: JoinFile, previous?: Section): Section {
  const groups = measureGroups(partitions, index);
  const sorted = [...groups.values()].sort((a, b) => a.check - b.check || (a.key < b.key ? -1 : 1));
  const start = previous?.starts.at(-1) ?? 0;
  const starts = new Float64Array(sorted.length + 1).fill(start);
  let end = start;
  for (const [position, group] of sorted.entries()) {
    group.next = end;
    end += group.bytes;
    starts[position + 1] = end;
  }

  const whole = end - start <= MOST_BYTES_AT_ONCE ? Buffer.allocUnsafe(end - start) : undefined;
  function append(group: KeyGroup | undefined, text: string): void {
    if (group === undefined) return;
    if (whole === undefined) file.write(Buffer.from(text), group.next);
    group.next += whole?.write(text, group.next - start) ?? Buffer.byteLength(text);
  }
  for (const [keyText, group] of groups) append(group, keyText);
  partitions.forEachRow(index, (keyText, row) => append(groups.get(keyText), `,${row}`));
  if (whole !== undefined) file.write(whole, start);

  const firstPlace = previous === undefined ? 0 : previous.firstPlace + previous.checks.length;
  return { firstPlace, checks: Uint32Array.from(sorted, ({ check }) => check), starts };
}

function firstAtLeast(sorted: Uint32Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? value) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class SpilledRows implements RowsByKey {
  readonly keyCount: number;
  readonly #file: JoinFile;
  readonly #sections: readonly Section[];

  /** Sorts the partitions into `file`, which it closes with itself. */
  static async of(partitions: Partitions, file: JoinFile): Promise<SpilledRows> {
    const sections: Section[] = [];
    for (let index = 0; index < PARTITIONS; index++) {
      sections.push(writeSection(partitions, index, file, sections.at(-1)));
      // Lets the service answer other requests meanwhile.
      await setImmediate();
    }
    return new SpilledRows(file, sections);
  }

  private constructor(file: JoinFile, sections: readonly Section[]) {
    this.#file = file;
    this.#sections = sections;
    this.keyCount = sections.reduce((sum, { checks }) => sum + checks.length, 0);
  }

  placeOf(key: string): number | undefined {
    return this.#find(key, false)?.place;
  }

  get(key: string): readonly Row[] | undefined {
    const found = this.#find(key, true);
    return found && JSON.parse(`[${found.rows}]`);
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  /** Keys may share a hash, so the key itself is always compared: nobody gets another's rows. */
  #find(key: string, withRows: boolean): { place: number; rows: string } | undefined {
    const hash = hashOf(key);
    const section = this.#sections[partitionOf(hash)];
    if (section === undefined) return undefined;
    const { firstPlace, checks, starts } = section;
    const check = hash >>> 0;
    const head = `${JSON.stringify(key)},`;
    for (let position = firstAtLeast(checks, check); checks[position] === check; position++) {
      const start = starts[position] ?? 0;
      const end = starts[position + 1] ?? 0;
      const text = this.#file.text(start, withRows ? end : Math.min(end, start + Buffer.byteLength(head)));
      if (text.startsWith(head)) return { place: firstPlace + position, rows: text.slice(head.length) };
    }
    return undefined;
  }
}
