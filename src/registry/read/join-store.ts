import type { Row } from "../../table/types.ts";
import { heldRows, type RowsByKey } from "./join-rows.ts";

/** Gathers the rows of a joined table. */
export class JoinStore {
  readonly #rows = new Map<string, Row[]>();

  async add(rows: readonly (readonly [key: string, row: Row])[]): Promise<void> {
    for (const [key, row] of rows)
      if (this.#rows.get(key)?.push(row) === undefined) this.#rows.set(key, [row]);
  }

  async finish(): Promise<RowsByKey> {
    return heldRows(this.#rows);
  }
}
