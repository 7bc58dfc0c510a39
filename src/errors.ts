import type { ErrorCode } from "./error-codes.ts";

/**
 * Something wrong at a place in a file that a person wrote.
 *
 * @example
 * const describe = ({ file, line, message }: Fault) => `${file}:${line}: ${message}`;
 */
export interface Fault {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

/**
 * Something wrong with one record.
 *
 * @example
 * const describe = ({ path = "the record", message }: Problem) => `${path} ${message}`;
 */
export interface Problem {
  readonly code: ErrorCode;
  /** Never holds a value of the record, so it is safe to log. */
  readonly message: string;
  /** Dotted path inside the record, such as `identifiers.0.identifier_type`. */
  readonly path?: string;
}

/**
 * What a `ClaimsmithError` holds besides its code and message.
 *
 * @example
 * const details: ErrorDetails = { problems: [{ code: "missing_key", message: "has no key" }] };
 */
export interface ErrorDetails {
  readonly faults?: readonly Fault[];
  readonly problems?: readonly Problem[];
  readonly cause?: unknown;
}

/**
 * The one error that claimsmith throws. `code` is stable; `message` is for people.
 *
 * @example
 * if (error instanceof ClaimsmithError && error.code === "invalid_record") console.log(error.problems);
 */
export class ClaimsmithError extends Error {
  override readonly name = "ClaimsmithError";
  readonly code: ErrorCode;
  /** Every fault found, when a model, mapping or other file is wrong. */
  readonly faults: readonly Fault[];
  /** Every problem found, when a record is refused. */
  readonly problems: readonly Problem[];

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.faults = details.faults ?? [];
    this.problems = details.problems ?? [];
  }
}

export const invalidArgument = (message: string): ClaimsmithError =>
  new ClaimsmithError("invalid_argument", message);

export const limitError = (name: string, limit: number, unit: string): ClaimsmithError =>
  new ClaimsmithError("limit_exceeded", `${name} is over the limit of ${limit} ${unit}.`);

export function checkLimit(name: string, count: number, limit: number, unit: string): void {
  if (count > limit) throw limitError(name, limit, unit);
}

/** For a `catch`: gives back an error of ours, and throws any other, since that is a bug. */
export function ownError(error: unknown): ClaimsmithError {
  if (error instanceof ClaimsmithError) return error;
  throw error;
}

/** What `step` gives, or else the message of the error of ours that it throws. */
export function attempt<T extends object>(step: () => T): T | string {
  try {
    return step();
  } catch (error) {
    return ownError(error).message;
  }
}

export function describeFault({ file, line, message }: Fault): string {
  return `${file}:${line}: ${message}`;
}

/** One error that lists all the faults, in file and line order. */
export function faultsError(code: ErrorCode, subject: string, found: readonly Fault[]): ClaimsmithError {
  const distinct = new Map(found.map((fault) => [describeFault(fault), fault]));
  const faults = [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line);
  const heading = `${subject} has ${faults.length} ${faults.length === 1 ? "fault" : "faults"}:`;
  return new ClaimsmithError(code, [heading, ...faults.map(describeFault)].join("\n"), { faults });
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EEXIST: "it already exists, and is never replaced",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the largest size allowed",
  EPIPE: "the reader closed the pipe",
};

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** In plain words, why a file operation failed, for the common causes. It never names the file. */
export function systemCause(error: unknown): string | undefined {
  return SYSTEM_CAUSES[error instanceof Error && "code" in error ? String(error.code) : ""];
}

/** The error for a failed file operation, naming the file and the cause. */
export function fileError(action: "read" | "write", file: string, error: unknown): ClaimsmithError {
  if (error instanceof ClaimsmithError) return error;
  const cause = systemCause(error) ?? messageOf(error);
  const code = action === "read" ? "unreadable_file" : "unwritable_file";
  return new ClaimsmithError(code, `Cannot ${action} ${file}: ${cause}.`, { cause: error });
}

/** A handler for `catch` that throws the `fileError`. */
export function cannot(action: "read" | "write", file: string): (error: unknown) => never {
  return (error) => {
    throw fileError(action, file, error);
  };
}

/** Runs a step on a file, and throws its failure as the `fileError`. */
export function fileStep<T>(action: "read" | "write", file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw fileError(action, file, error);
  }
}
