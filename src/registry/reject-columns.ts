/** The columns that a rejects table adds to the source's own, and that are understood when it is fed in again. */
export const REJECT_COLUMNS = {
  row: "reject_row",
  column: "reject_column",
  code: "reject_code",
  reason: "reject_reason",
  conventions: "reject_conventions",
} as const;

/** The code of a row whose cells may be under the wrong headers. */
export const MALFORMED_ROW = "malformed_row";

export function isRejectColumn(name: string): boolean {
  return Object.values<string>(REJECT_COLUMNS).includes(name);
}

export function isRejectsTable(columns: readonly string[]): boolean {
  return columns.includes(REJECT_COLUMNS.row) && columns.includes(REJECT_COLUMNS.code);
}
