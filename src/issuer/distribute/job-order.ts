import type { SigningTemplate } from "../../formats/writer.ts";
import type { IssueAllOptions } from "../bulk/options.ts";
import type { Format } from "../formats.ts";
import type { IssueTime } from "../plan.ts";
import type { Policy } from "../project.ts";

/** The options that say how rows are read and served. The others stay with the coordinator. */
export const SENT_OPTIONS = [
  "mapping",
  "system",
  "keepCodes",
  "with",
  "withMapping",
  "scope",
  "keys",
  "includeStopped",
  "dryRun",
] as const;

/** All that a worker must know of a job, beside its own key, model and store. Each task of the job carries it. */
export interface JobOrder {
  readonly id: string;
  readonly type: string;
  readonly format: Format;
  readonly time: IssueTime;
  /** How far the coordinator's clock is from its machine's, as under `--now`. In milliseconds. */
  readonly clockOffset: number;
  readonly template: SigningTemplate;
  readonly url: string;
  readonly policy: Policy | undefined;
  /** Whether stopped records are refused as the rows are read. */
  readonly screensStops: boolean;
  /** What relative paths start from. `env:NAME` is read where the worker runs. */
  readonly cwd: string;
  readonly source: string;
  /** Sent as text, so that an edit during the run reaches no worker. */
  readonly mappingText: string | undefined;
  readonly options: Pick<IssueAllOptions, (typeof SENT_OPTIONS)[number]>;
  readonly folder: { readonly path: string; readonly name: string };
}
