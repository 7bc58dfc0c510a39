import { invalidSource } from "../refusals.ts";
import type { TableOptions } from "../types.ts";
import type { Address } from "./address.ts";

/** Comments that MySQL runs, and nested ones, are not skipped. */
const LEADING_NOISE = /^(?:[\s(]|--[^\r\n]*|\/\*(?!M?!)(?:(?!\/\*|\*\/).)*\*\/)*/s;
const READING_VERB = /^(?:select|with|values|table)\b/i;
/** The one write that MySQL allows in a read-only transaction. */
const INTO_FILE = /(?<![a-z_])(?:outfile|dumpfile)\b/i;

function quoteName(name: string, { dialect }: Address): string {
  const quote = dialect === "mysql" ? "`" : '"';
  return name
    .split(".")
    .map((part) => quote + part.replaceAll(quote, quote + quote) + quote)
    .join(".");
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
