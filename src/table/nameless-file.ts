import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { closingOnError } from "../closing.ts";
import { cannot } from "../errors.ts";

/** What messages call the temporary file that holds the data of `name`. */
export const temporaryCopyOf = (name: string): string => `a temporary copy of ${name} in ${tmpdir()}`;

/** An empty file that has no name, so that no personal data outlives the process. */
export async function openNamelessFile(shownAs: string): Promise<FileHandle> {
  const path = join(tmpdir(), `claimsmith-${randomUUID()}`);
  const cannotWrite = cannot("write", shownAs);
  const handle = await open(path, "wx+", 0o600).catch(cannotWrite);
  await closingOnError(handle, () => unlink(path).catch(cannotWrite));
  return handle;
}
