import { invalidSource } from "../refusals.ts";
import type { RowFilter, TableOptions } from "../types.ts";
import type { Address } from "./address.ts";

/** Comments that MySQL runs, and nested ones, are not skipped. */
const LEADING_NOISE = /^(?:[\s(]|--[^\r\n]*|\/\*(?!M?!)(?:(?!\/\*|\*\/).)*\*\/)*/s;
const READING_VERB = /^(?:select|with|values|table)\b/i;
/** The one write that MySQL allows in a read-only transaction. */
const INTO_FILE = /(?<![a-z_])(?:outfile|dumpfile)\b/i;

export function quotePart(name: string, { dialect }: Address): string {
  const quote = dialect === "mysql" ? "`" : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}

export function quoteName(name: string, address: Address): string {
  return name
    .split(".")
    .map((part) => quotePart(part, address))
    .join(".");
}

/** The filter's values, in their order, are the statement's parameters. They never enter its text. */
export function filtered(
  statement: string,
  address: Address,
  { columns, values, isPadded }: RowFilter,
): string {
  let count = 0;
  function equals(column: string): string {
    const name = `claimsmith_source.${quotePart(column, address)}`;
    count += 1;
    if (address.dialect === "postgres") return `${name} = $${count}`;
    // SQLite converts text to a number only for a column that is declared to hold numbers.
    return address.dialect === "mysql" ? `${name} = ?` : `${name} IN (?${count}, CAST(?${count} AS INTEGER))`;
  }
  function padded(column: string): string {
    const text = `CAST(claimsmith_source.${quotePart(column, address)} AS ${address.dialect === "mysql" ? "CHAR" : "TEXT"})`;
    return `${text} LIKE ' %' OR ${text} LIKE '% '`;
  }
  const tests = isPadded ? columns.map(padded) : values.map(() => `(${columns.map(equals).join(" AND ")})`);
  return `SELECT * FROM (${statement}\n) AS claimsmith_source WHERE ${tests.join(" OR ") || "1 = 0"}${isPadded ? " LIMIT 1" : ""}`;
}

/** The transaction stops writes to tables; this stops the statements that could end it or act outside it. */
export function statementFor(address: Address, { table, query }: TableOptions): string {
  if (table !== undefined && query === undefined) return `SELECT * FROM ${quoteName(table, address)}`;
  if (query === undefined || table !== undefined) {
    throw invalidSource(address.name, "give either `table` or `query`, to say which rows to read");
  }
  if (
    !READING_VERB.test(query.replace(LEADING_NOISE, "")) ||
    (address.dialect === "mysql" && INTO_FILE.test(query))
  ) {
    throw invalidSource(address.name, "`query` must be a single SELECT statement that only reads");
  }
  return query.trimEnd().replace(/;$/, "");
}
