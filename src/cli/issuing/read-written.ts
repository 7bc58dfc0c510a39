/** Reads back what `credentialLine` wrote, for `--resume`. */
import { createReadStream, existsSync } from "node:fs";
import { type ClaimsmithError, fileError } from "../../errors.ts";
import { cannotResume, type Written } from "../../issuer/bulk/resume.ts";

const LINE_FEED = 10;
const LINE = /^\{"key":.*,"credential":"([\w.~-]+~)"\}$/s;
const LINE_OPENINGS = ['{"key":"', '{"key":null,'];

/** After a power cut, some file systems show zeros where the last bytes should be. */
function couldBeCutLine(bytes: Buffer): boolean {
  const [start = ""] = bytes.toString("latin1", 0, 16).split("\0", 1);
  return LINE_OPENINGS.some((opening) => start.startsWith(opening) || opening.startsWith(start));
}

/** The file's whole lines, and how many bytes they take. What follows them is a line that was cut short. */
export async function readWritten(path: string, name: string): Promise<Written & { readonly bytes: number }> {
  const written: { count: number; bytes: number; lastCredential?: string } = { count: 0, bytes: 0 };
  if (!existsSync(path)) return written;
  const strayLine = (): ClaimsmithError =>
    cannotResume(`line ${written.count + 1} of ${name} is not a credential`);
  let unfinished = Buffer.alloc(0);
  try {
    for await (const chunk of createReadStream(path)) {
      const bytes = Buffer.concat([unfinished, chunk]);
      const end = bytes.lastIndexOf(LINE_FEED) + 1;
      for (const line of bytes.toString("utf8", 0, end).split("\n").slice(0, -1)) {
        written.lastCredential = LINE.exec(line)?.[1];
        if (written.lastCredential === undefined) throw strayLine();
        written.count += 1;
      }
      written.bytes += end;
      unfinished = bytes.subarray(end);
      if (!couldBeCutLine(unfinished)) throw strayLine();
    }
  } catch (error) {
    throw fileError("read", name, error);
  }
  return written;
}
