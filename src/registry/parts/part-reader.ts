import { invalidSource } from "../../table/refusals.ts";
import { enforceFindings } from "../dataset/apply-findings.ts";
import { type CheckedOptions, openCheckedRegistry } from "../dataset/open-checked.ts";
import type { Registry } from "../types.ts";
import type { SourceAnswer, SourcePart, SourceTask } from "./types.ts";

/** A worker's way into the source of one job. Use it for one task or part at a time. */
export class PartReader {
  readonly #options: CheckedOptions;
  #registry: Registry | undefined;

  constructor(options: CheckedOptions) {
    this.#options = { ...options, withDigest: true };
  }

  async answer(_task: SourceTask): Promise<SourceAnswer> {
    return { digest: (await this.#opened()).digest };
  }

  async open(part: SourcePart): Promise<Registry> {
    const registry = await this.#opened();
    if (registry.digest !== part.digest) throw invalidSource(registry.name, "it changed during the run");
    return { ...registry, close: async () => {} };
  }

  async close(): Promise<void> {
    await this.#registry?.close();
  }

  async #opened(): Promise<Registry> {
    this.#registry ??= (await openCheckedRegistry(this.#options, enforceFindings)).registry;
    return this.#registry;
  }
}
