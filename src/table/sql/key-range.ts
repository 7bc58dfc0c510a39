/** The rows of a table or a query whose key lies between two values. */
import type { ClaimsmithError } from "../../errors.ts";
import { invalidSource } from "../refusals.ts";
import type { TableOptions } from "../types.ts";
import type { Address } from "./address.ts";
import { quoteName, quotePart, statementFor } from "./statement.ts";

/** PostgreSQL's name for where a row is stored. */
export const ROW_ADDRESS = "ctid";

/** Plain data. */
export interface KeyRange {
  readonly column: string;
  /** The first key of the range, and the first after it. The outermost ranges are open. */
  readonly from?: bigint | string;
  readonly until?: bigint | string;
  readonly rowsBefore: number;
  /** Known where there is an `until`. */
  readonly lastNumber?: number;
}

export function changedSinceCut(name: string): ClaimsmithError {
  return invalidSource(
    name,
    "it gives other rows than at the start of the run; run again when nothing writes to it, and with no clock or random value in a query",
  );
}

/** A table is named as it is, since a subquery would hide its system columns. */
export function relationOf(address: Address, options: TableOptions): string {
  const statement = statementFor(address, options);
  return `${options.table === undefined ? `(${statement}\n)` : quoteName(options.table, address)} AS claimsmith_source`;
}

export const keyOf = (column: string, address: Address): string =>
  `claimsmith_source.${quotePart(column, address)}`;

export function rangeStatement(
  address: Address,
  options: TableOptions,
  { column, from, until }: KeyRange,
): { text: string; parameters: string[] } {
  const key = keyOf(column, address);
  const parameters: string[] = [];
  function test(operator: string, bound: bigint | string | undefined): string[] {
    if (bound === undefined) return [];
    // Given as text, a whole number could be compared as text or as a double.
    if (typeof bound === "bigint") return [`${key} ${operator} ${bound}`];
    parameters.push(bound);
    return [`${key} ${operator} ${address.dialect === "postgres" ? `$${parameters.length}` : "?"}`];
  }
  const tests = [...test(">=", from), ...test("<", until)].join(" AND ") || "1 = 1";
  // PostgreSQL reads a range of addresses in their order, but would sort it all the same.
  const order = address.dialect === "postgres" && column === ROW_ADDRESS ? "" : ` ORDER BY ${key}`;
  return { text: `SELECT * FROM ${relationOf(address, options)} WHERE ${tests}${order}`, parameters };
}
