import { ClaimsmithError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** `place` is a table's name, with a row where there is one. */
export function invalidSource(place: string, cause: string): ClaimsmithError {
  return new ClaimsmithError("invalid_source", `${place}: ${cause}.`);
}

export function overLimit(place: string, cause: string): ClaimsmithError {
  return new ClaimsmithError("limit_exceeded", `${place}: ${cause}.`);
}

export function mebibytes(bytes: number): string {
  return `${bytes / 2 ** 20} MiB`;
}

export function cellTooLong(place: string): ClaimsmithError {
  return overLimit(place, `a cell is longer than the limit of ${LIMITS.cellCharacters} characters`);
}

export function rowTooLong(place: string): ClaimsmithError {
  return overLimit(place, `the row is longer than the limit of ${mebibytes(LIMITS.rowBytes)}`);
}

export function tooManyColumns(place: string): ClaimsmithError {
  return overLimit(place, `there are more columns than the limit of ${LIMITS.columns}`);
}
