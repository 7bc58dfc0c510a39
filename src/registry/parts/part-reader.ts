import { isDeepStrictEqual } from "node:util";
import type { CheckedOptions } from "../dataset/open-checked.ts";
import { withMapping } from "../open-registry.ts";
import type { Registry } from "../types.ts";
import { OpenParts } from "./open-parts.ts";
import { answerTask } from "./remote-work.ts";
import { sourceWork } from "./source-work.ts";
import type { Snapshots, SourceAnswer, SourcePart, SourceTask } from "./types.ts";

/** A worker's way into the source of one job. Use it for one task or part at a time. */
export class PartReader {
  readonly #options: CheckedOptions;
  #parts: OpenParts | undefined;

  constructor(options: CheckedOptions) {
    this.#options = options;
  }

  async answer(task: SourceTask): Promise<SourceAnswer> {
    return answerTask(sourceWork(await this.#partsIn(task.snapshots)), task);
  }

  /** The part's rows alone. It can be read until the next task or part, and has no notices or orphan rows. */
  async open(part: SourcePart): Promise<Registry> {
    return (await this.#partsIn(part.snapshots)).registry(part);
  }

  async close(): Promise<void> {
    const parts = this.#parts;
    this.#parts = undefined;
    await parts?.close();
  }

  /** A coordinator that resumes the job holds new snapshots. */
  async #partsIn(snapshots: Snapshots): Promise<OpenParts> {
    if (!isDeepStrictEqual(this.#parts?.options.snapshots, snapshots)) await this.close();
    const options = { ...this.#options, snapshots };
    this.#parts ??= await withMapping(options, async (mapping) => new OpenParts(options, mapping));
    return this.#parts;
  }
}
