import { readSync, writeSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { fileStep } from "../../errors.ts";
import { openNamelessFile, temporaryCopyOf } from "../../table/nameless-file.ts";

const REUSED_BYTES = 64 * 1024;

/** A temporary file of a joined table. Its calls block, because a record is built from its rows in one go. */
export class JoinFile {
  readonly #handle: FileHandle;
  readonly #shownAs: string;
  readonly #reused = Buffer.allocUnsafe(REUSED_BYTES);

  static async open(tableName: string): Promise<JoinFile> {
    const shownAs = `${temporaryCopyOf(tableName)} (TMPDIR chooses the folder)`;
    return new JoinFile(await openNamelessFile(shownAs), shownAs);
  }

  private constructor(handle: FileHandle, shownAs: string) {
    this.#handle = handle;
    this.#shownAs = shownAs;
  }

  write(bytes: Uint8Array, position: number): void {
    fileStep("write", this.#shownAs, () => {
      // A disk that fills up first takes part of a write, and fails only the next.
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.#handle.fd, bytes, done, bytes.length - done, position + done);
    });
  }

  text(start: number, end: number): string {
    const length = end - start;
    const bytes = length > REUSED_BYTES ? Buffer.allocUnsafe(length) : this.#reused;
    return fileStep("read", this.#shownAs, () => {
      if (readSync(this.#handle.fd, bytes, 0, length, start) < length) throw new Error("it is cut short");
      return bytes.toString("utf8", 0, length);
    });
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}
