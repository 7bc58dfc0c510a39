/** `filenameExists`: each path, and the row's `entityId`, against a listing of files. */

import type { RuleNamed } from "../../engine/rules/rule.ts";
import { ClaimsmithError, type Problem } from "../../errors.ts";
import { cellText } from "../../table/cells.ts";
import { invalidSource } from "../../table/refusals.ts";
import type { Table } from "../../table/types.ts";
import { findColumn } from "../mapping/columns.ts";
import { broken, type CheckSetting, type DatasetCheck, withoutData } from "./check.ts";
import { ValueIndex } from "./value-index.ts";

const ID_COLUMN = "entityId";
const USUAL_LISTING = "files";

const NO_ID: Problem = {
  code: "missing_entity_id",
  message: `has no ${ID_COLUMN} beside it (missing ${ID_COLUMN})`,
};
const UNKNOWN_ID: Problem = {
  code: "unknown_entity_id",
  message: `has an ${ID_COLUMN} that does not exist in the listing`,
};
const UNKNOWN_PATH: Problem = {
  code: "unknown_path",
  message: "is a path that does not exist in the listing",
};
const MISMATCH: Problem = {
  code: "mismatched_entity_id",
  message: `has a mismatched ${ID_COLUMN}: the listing gives it another`,
};

class Listing {
  readonly #paths = new ValueIndex();
  readonly #ids = new ValueIndex();
  readonly #pairs = new ValueIndex();
  #hasIds = false;

  async add(table: Table): Promise<void> {
    const [path, id] = [findColumn(table.columns, "path", []), findColumn(table.columns, "id", [])];
    if (typeof path === "string")
      throw new ClaimsmithError("invalid_source", `${table.name} is not a listing of files. ${path}`);
    for await (const rows of table.rows()) {
      for (const row of rows) {
        if (row.fault !== undefined)
          throw invalidSource(`${table.name}, row ${row.number}`, `it ${row.fault}`);
        const pathNumber = this.#paths.add(cellText(path.cell(row)));
        if (typeof id !== "string") this.#pairs.add(`${pathNumber} ${this.#ids.add(cellText(id.cell(row)))}`);
      }
    }
    this.#hasIds ||= typeof id !== "string";
  }

  problemOf(path: string, id: string): Problem | undefined {
    const pathNumber = this.#paths.find(path);
    if (pathNumber === undefined) return UNKNOWN_PATH;
    if (!this.#hasIds) return undefined;
    if (id === "") return NO_ID;
    const idNumber = this.#ids.find(id);
    if (idNumber === undefined) return UNKNOWN_ID;
    return this.#pairs.find(`${pathNumber} ${idNumber}`) === undefined ? MISMATCH : undefined;
  }
}

export async function filenameCheck(
  rule: RuleNamed<"filenameExists">,
  { registry, others, findings }: CheckSetting,
): Promise<DatasetCheck> {
  const name = rule.dataset ?? USUAL_LISTING;
  const listing = new Listing();
  const fileCount = await others.readTables(name, ["id", "path"], (table) => listing.add(table));
  if (fileCount === 0) return withoutData(rule, name, findings);
  const ids = findColumn(registry.columns, ID_COLUMN, []);
  return {
    readsCells: true,
    see(value, path, row) {
      const problem = listing.problemOf(value, typeof ids === "string" ? "" : cellText(ids.cell(row)));
      if (problem !== undefined) findings.add(row.number, findings.kindOf(broken(rule, path, problem)));
    },
  };
}
