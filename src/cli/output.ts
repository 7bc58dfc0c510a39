/** Where a command's lines of data go. */
import { type FileHandle, open } from "node:fs/promises";
import { fileError } from "../errors.ts";
import type { Context } from "./context.ts";

export interface Output {
  /** Resolves once the lines are taken, so that a slow reader holds the run back. */
  write(lines: readonly string[]): Promise<void>;
  /** Resolves once a file is on disk. Safe to call twice. */
  close(): Promise<void>;
}

function fileOutput(handle: FileHandle, name: string): Output {
  let closing: Promise<void> | undefined;
  const failed = (error: unknown): never => {
    throw fileError("write", name, error);
  };
  return {
    write: async (lines) =>
      lines.length === 0 ? undefined : handle.appendFile(`${lines.join("\n")}\n`).catch(failed),
    close() {
      // Some file systems report a full disk only when asked to sync.
      closing ??= handle
        .sync()
        .finally(() => handle.close())
        .catch(failed);
      return closing;
    },
  };
}

/** Standard output, or else a new file that only its owner can read. An existing file is never replaced. */
export async function openOutput(context: Context, file?: string): Promise<Output> {
  if (file === undefined || file === "-")
    return { write: (lines) => context.print(lines), close: async () => {} };
  try {
    return fileOutput(await open(context.path(file), "wx", 0o600), file);
  } catch (error) {
    throw fileError("write", file, error);
  }
}
