/** The JSON Lines file of a bulk run, which a resumed run reads back. */

import { createReadStream, existsSync, statSync } from "node:fs";
import { type ClaimsmithError, fileError } from "../../errors.ts";
import { jsonText } from "../../json.ts";
import { type Output, openLineFile } from "../../table/line-file.ts";
import { checkIsNew } from "../../table/new-file.ts";
import type { Issued } from "../issuance.ts";
import { cannotResume, type RunOutput, type Written } from "./run-output.ts";

const LINE_FEED = 10;
const LINE = /^\{"key":.*,"credential":"([\w.~-]+~|[0-9A-Z $%*+./:-]+)"\}$/s;
const LINE_OPENINGS = ['{"key":"', '{"key":null,'];

/** With no key, only the row tells whose credential it is. A token needs no escaping. */
export function credentialLine({ key, row, credential }: Issued): string {
  const owner = key === undefined ? `null,"row":${row}` : jsonText(key);
  return `{"key":${owner},"credential":"${credential}"}`;
}

/** After a power cut, some file systems show zeros where the last bytes should be. */
function couldBeCutLine(bytes: Buffer): boolean {
  const [start = ""] = bytes.toString("latin1", 0, 16).split("\0", 1);
  return LINE_OPENINGS.some((opening) => start.startsWith(opening) || opening.startsWith(start));
}

async function readWritten(path: string, name: string): Promise<Written> {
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

export class CredentialFile implements RunOutput {
  readonly path: string;
  readonly name: string;
  #keptBytes: number | undefined;
  #output: Output | undefined;

  constructor(path: string, name: string) {
    this.path = path;
    this.name = name;
  }

  checkIsNew(): void {
    checkIsNew(this.path, this.name);
  }

  isEmpty(): boolean {
    return !statSync(this.path, { throwIfNoEntry: false })?.size;
  }

  /** After this, `open` empties the file. */
  startOver(): void {
    this.#keptBytes = 0;
  }

  async readBack(): Promise<Written> {
    const written = await readWritten(this.path, this.name);
    this.#keptBytes = written.bytes;
    return written;
  }

  async open(): Promise<void> {
    this.#output = await openLineFile(this.path, this.name, this.#keptBytes);
  }

  write = async (lines: readonly string[]): Promise<void> => this.#output?.write(lines);
  sync = async (): Promise<void> => this.#output?.sync();
  complete = async (): Promise<void> => this.#output?.close();
}
