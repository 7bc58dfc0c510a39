/** The output of a distributed run: a file for each part and, once all are whole, a manifest. */

import { createHash } from "node:crypto";
import { createReadStream, existsSync, readdirSync } from "node:fs";
import { mkdir, readFile, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { ClaimsmithError, cannot, fileError, fileStep } from "../../errors.ts";
import { openLineFile } from "../../table/line-file.ts";
import { CredentialFile } from "../bulk/credential-file.ts";
import { cannotResume, type RunOutput } from "../bulk/run-output.ts";

const MANIFEST = "manifest.json";
/** It lies in the folder until the manifest does. A worker that finds it knows that the folder is shared. */
const MARKER = "UNFINISHED";
const PART_FILE = /part-\d+\.jsonl/g;
const LINE_FEED = 10;

/** One part in the manifest. */
export interface PartEntry {
  readonly file: string;
  /** Of the source. */
  readonly rows: number;
  readonly lines: number;
  readonly bytes: number;
  readonly sha256: string;
}

const markerText = (run: number | undefined): string => `Run ${run} has not finished writing to this folder.`;

const fileName = (index: number): string => `part-${String(index + 1).padStart(5, "0")}.jsonl`;

export const isUnfinished = (folder: string): boolean => existsSync(join(folder, MARKER));

export class PartFolder implements RunOutput {
  readonly path: string;
  readonly name: string;
  /** What the manifest says of the run as a whole. */
  about: object = {};
  readonly #parts: PartEntry[] = [];
  #run: number | undefined;

  constructor(path: string, name: string) {
    this.path = path;
    this.name = name;
  }

  isEmpty(): boolean {
    return !existsSync(this.path) || fileStep("read", this.name, () => readdirSync(this.path)).length === 0;
  }

  checkIsNew(): void {
    if (this.isEmpty()) return;
    // Someone who deleted it to start again would leave live credentials that nobody holds.
    const advice = isUnfinished(this.path)
      ? " A run there has not finished: repeat the command with --resume."
      : "";
    throw new ClaimsmithError(
      "unwritable_file",
      `Cannot write ${this.name}: the folder is not empty, and no file is ever replaced.${advice}`,
    );
  }

  /** A finished folder whose files have been taken away for delivery is refused before anything in it changes. */
  async readBack(): Promise<undefined> {
    const text = await readFile(join(this.path, MANIFEST), "utf8").catch(() => "");
    for (const [file] of text.matchAll(PART_FILE))
      if (!existsSync(join(this.path, file)))
        throw cannotResume(`it had finished, and ${join(this.name, file)} is gone`);
  }

  async open(run?: number): Promise<void> {
    this.#run = run;
    await mkdir(this.path, { recursive: true, mode: 0o700 }).catch(cannot("write", this.name));
    await this.#put(MARKER, markerText(run));
  }

  /** Call it in the order of the parts. */
  async add(entry: PartEntry): Promise<void> {
    const shownAs = join(this.name, entry.file);
    const { size } = await stat(join(this.path, entry.file)).catch(cannot("read", shownAs));
    if (size !== entry.bytes)
      throw new ClaimsmithError(
        "unwritable_file",
        `${shownAs} has ${size} bytes here, and its worker wrote ${entry.bytes}.`,
      );
    this.#parts.push(entry);
  }

  async complete(): Promise<void> {
    const parts = this.#parts;
    const lines = parts.reduce((sum, part) => sum + part.lines, 0);
    await this.#put(MANIFEST, JSON.stringify({ run: this.#run, ...this.about, lines, parts }, null, 2));
    await rm(join(this.path, MARKER), { force: true }).catch(cannot("write", join(this.name, MARKER)));
  }

  fileOf(index: number): CredentialFile {
    return new CredentialFile(join(this.path, fileName(index)), join(this.name, fileName(index)));
  }

  /** For a worker, whose credentials would otherwise stay on a disk of its own. */
  async checkIsShared(run: number): Promise<void> {
    const marker = await readFile(join(this.path, MARKER), "utf8").catch(() => "");
    if (marker.trim() !== markerText(run))
      throw new ClaimsmithError(
        "unwritable_file",
        `Cannot write ${this.path}: it is not the folder that the coordinator made. Every worker needs that folder at the same path, as the same user.`,
      );
  }

  /** Reads the part's file as it is on the disk. */
  async entryOf(index: number, rows: number): Promise<PartEntry> {
    const { path, name } = this.fileOf(index);
    const hash = createHash("sha256");
    let [lines, bytes] = [0, 0];
    try {
      for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 18 }) as AsyncIterable<Buffer>) {
        hash.update(chunk);
        bytes += chunk.length;
        for (let at = chunk.indexOf(LINE_FEED); at >= 0; at = chunk.indexOf(LINE_FEED, at + 1)) lines += 1;
      }
    } catch (error) {
      throw fileError("read", name, error);
    }
    return { file: fileName(index), rows, lines, bytes, sha256: hash.digest("hex") };
  }

  /** The file is on the disk, whole, before it has its name. */
  async #put(file: string, text: string): Promise<void> {
    const [path, shownAs] = [join(this.path, file), join(this.name, file)];
    const output = await openLineFile(`${path}.tmp`, shownAs, 0);
    await output.write([text]).finally(() => output.close());
    await rename(`${path}.tmp`, path).catch(cannot("write", shownAs));
  }
}
