import { ClaimsmithError } from "../../errors.ts";

/** A file's whole lines, and how many bytes they take. What follows them is a line that was cut short. */
export interface Written {
  readonly count: number;
  readonly bytes: number;
  readonly lastCredential?: string;
}

/** Where a run writes: one file, or a folder with a file for each part. */
export interface RunOutput {
  readonly path: string;
  /** As the user wrote it. */
  readonly name: string;
  checkIsNew(): void;
  /** Also where it does not exist. */
  isEmpty(): boolean;
  /** What an earlier attempt wrote, which `open` then keeps. Nothing for a folder, whose parts each read their own. */
  readBack(): Promise<Written | undefined>;
  open(run?: number): Promise<void>;
  /** Resolves once all is on disk. */
  complete(): Promise<void>;
}

export function cannotResume(cause: string): ClaimsmithError {
  return new ClaimsmithError("cannot_resume", `The run can't be resumed: ${cause}. Nothing was changed.`);
}
