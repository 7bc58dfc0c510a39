/** What passes between the coordinator and the workers that read a source in parts. All of it is plain data. */
import type { Registry } from "../types.ts";

export interface SourceTask {
  readonly kind: "profile";
}

export interface SourceAnswer {
  readonly digest: string | undefined;
}

/** All that a worker needs to read some rows as a local run would. */
export interface SourcePart {
  readonly rowCount: number;
  readonly digest: string | undefined;
}

export interface PartsSetting {
  /** Has some worker run a task. Many may be under way at once, and one may be run twice. */
  ask(task: SourceTask): Promise<SourceAnswer>;
  /** About how many rows a part should have. */
  readonly partRows?: number;
}

export interface PartedRegistry {
  /** Its `digest` covers the contents and the cuts. Keep it open until the last part is read. */
  readonly registry: Registry;
  /** In row order. An unchanged source is always cut in the same places. */
  readonly parts: readonly SourcePart[];
}
