/** Gathers the rows of a joined table: in memory while they are few, and from then on in a file with no name. */
import { closingOnError } from "../../closing.ts";
import { messageOf } from "../../errors.ts";
import type { Row } from "../../table/types.ts";
import { JoinFile } from "./join-file.ts";
import { Partitions } from "./join-partitions.ts";
import { heldRows, type RowsByKey } from "./join-rows.ts";
import { SpilledRows } from "./join-spill.ts";

/** Of the rows as JSON. In memory, short rows take about ten times as much. */
const MOST_CHARACTERS_HELD = 2_000_000;

export type KeyedRow = readonly [key: string, row: Row];

export class JoinStore {
  /** Set when the table is large and no temporary file can be made, as on a read-only disk. */
  notice: string | undefined;
  readonly #name: string;
  readonly #held = new Map<string, Row[]>();
  #heldCharacters = 0;
  #partitions: Partitions | undefined;

  constructor(tableName: string) {
    this.#name = tableName;
  }

  async add(rows: readonly KeyedRow[]): Promise<void> {
    if (this.#partitions !== undefined) {
      for (const [key, row] of rows) this.#partitions.add(key, row);
      return;
    }
    for (const [key, row] of rows)
      if (this.#held.get(key)?.push(row) === undefined) this.#held.set(key, [row]);
    if (this.notice !== undefined) return;
    this.#heldCharacters += JSON.stringify(rows).length;
    if (this.#heldCharacters > MOST_CHARACTERS_HELD) await this.#spill();
  }

  /** The caller closes what it gives. */
  async finish(): Promise<RowsByKey> {
    const partitions = this.#partitions;
    if (partitions === undefined) return heldRows(this.#held);
    const file = await JoinFile.open(this.#name);
    return closingOnError(file, () => SpilledRows.of(partitions, file));
  }

  /** Frees what only `add` and `finish` need. */
  async close(): Promise<void> {
    await this.#partitions?.close();
  }

  async #spill(): Promise<void> {
    try {
      this.#partitions = new Partitions(await JoinFile.open(this.#name));
    } catch (error) {
      this.notice = `${messageOf(error)} The whole table is held in memory instead.`;
      return;
    }
    for (const [key, rows] of this.#held) for (const row of rows) this.#partitions.add(key, row);
    this.#held.clear();
  }
}
