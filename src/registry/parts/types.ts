/** What passes between the coordinator and the workers that read a source in parts. All of it is plain data. */
import type { Slice, TableWork } from "../../table/parts/types.ts";
import type { Row, Table } from "../../table/types.ts";
import type { DatasetFindings } from "../dataset/findings.ts";
import type { Headers } from "../mapping/plan.ts";
import type { MatchedKeys } from "../read/join-matches.ts";
import type { Orphans } from "../read/join-orphans.ts";
import type { TableProfile } from "../read/reading.ts";
import type { KeyedRows } from "../read/repeated-keys.ts";
import type { Tally } from "../read/tally.ts";
import type { Registry } from "../types.ts";
import type { Sightings, WatchedField } from "./sightings.ts";

/** See `SourceOptions.snapshots`. */
export type Snapshots = ReadonlyMap<string, string>;

/** The source as a whole. */
export interface SourceHead extends Pick<Table, "name" | "columns" | "partial"> {
  /** Of the joined tables, once some worker has read them. Every other must find the same. */
  readonly joinsDigest?: string;
}

/** All that a worker needs to read some rows as a local run would. */
export interface SourcePart extends Omit<TableProfile, "joins">, Pick<Table, "files"> {
  readonly head: SourceHead;
  readonly snapshots: Snapshots;
  readonly slice: Slice;
  readonly lastRow: Row | undefined;
  /** See `Registry.conventions`. */
  readonly carried: string;
  readonly findings?: DatasetFindings;
}

export interface JoinsReport extends Omit<Orphans, "all"> {
  readonly notices: readonly string[];
}

/** Each step that reads rows. */
export interface SourceWork extends TableWork {
  joinHeaders(head: SourceHead): Promise<readonly Headers[]>;
  tally(task: {
    head: SourceHead;
    slice: Slice;
  }): Promise<{ tally: Tally; digest: string; joinsDigest: string }>;
  suspectKeys(
    task: Pick<SourcePart, "head" | "slice" | "conventions"> & { suspects: Float64Array },
  ): Promise<KeyedRows[]>;
  reportJoins(task: { head: SourceHead; matched: MatchedKeys }): Promise<JoinsReport>;
  gatherSightings(task: { part: SourcePart; watched: readonly WatchedField[] }): Promise<Sightings[]>;
}

/** One call of `SourceWork`. */
export interface SourceTask {
  readonly step: keyof SourceWork;
  readonly input: unknown;
  readonly snapshots: Snapshots;
}

export interface SourceAnswer {
  readonly output: unknown;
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
