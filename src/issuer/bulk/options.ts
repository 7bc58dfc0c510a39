/** What `issueAll` and `sync` take and give. */

import { ClaimsmithError, type Problem } from "../../errors.ts";
import { allowOptions } from "../../options.ts";
import type { MappingSource } from "../../registry/open-registry.ts";
import type { SourceOptions } from "../../registry/open-source.ts";
import type { Registry } from "../../registry/types.ts";
import type { Format } from "../formats.ts";
import type { Issued } from "../issuance.ts";
import type { Refusal } from "./drafts.ts";

/**
 * A row that got no credential. It holds none of the row's values but its key.
 *
 * @example
 * const onRefused = ({ row, problems }: RowRefusal) => console.error(row, problems[0]?.message);
 */
export interface RowRefusal {
  readonly row: number;
  readonly key?: string;
  readonly problems: readonly (Problem & { readonly column?: string })[];
}

/**
 * How a registry is read, and where its credentials go: to `deliver`, `out` or `outDir`.
 *
 * @example
 * await issuer.issueAll("EnrollmentCredential", "registry.csv", { mapping: "mapping.yaml", out: "credentials.jsonl" });
 */
export interface IssueAllOptions {
  /** Default: `sd-jwt`. With the others, each `credential` is the text of a QR code. */
  readonly format?: Format;
  /** Without one, the headers name the claims. */
  readonly mapping?: MappingSource;
  /** Whose codes the rows use. It overrides the mapping's. */
  readonly system?: string;
  /** Sign that system's codes, not canonical ones. */
  readonly keepCodes?: boolean;
  /** Other data that the model's rules compare with, and the mappings for it. */
  readonly with?: readonly { readonly name: string; readonly file: string }[];
  readonly withMapping?: IssueAllOptions["with"];
  /** Called with each batch, in row order. Resolve once it is safe: a sync then revokes what it replaces. */
  readonly deliver?: (lines: readonly Issued[]) => Promise<void> | void;
  /** A new JSON Lines file. */
  readonly out?: string;
  /** With `distribute`: a new folder, shared with the workers, for a file from each part and `manifest.json`. */
  readonly outDir?: string;
  readonly onRefused?: (refusal: RowRefusal) => void;
  /** The part of the registry that the source holds, such as a district. A sync takes only that scope's records as gone. */
  readonly scope?: string;
  /** Only the rows with these record keys. The others count as skipped. Not for a sync. */
  readonly keys?: readonly string[];
  /** Issue to records that were revoked or suspended by hand too. That ends their stop. Not for a sync. */
  readonly includeStopped?: boolean;
  /** Report what would happen, and change nothing. */
  readonly dryRun?: boolean;
  /** Change nothing unless every row is good. */
  readonly strict?: boolean;
  /** Go on with a run that was cut short. */
  readonly resume?: boolean;
  /** Threads to sign on. Default: every core, for a large source. */
  readonly workers?: number;
  /** Have `claimsmith worker` processes do the whole job (with `outDir`), or else only sign. It needs PostgreSQL. */
  readonly distribute?: boolean;
  /** With `outDir`: about how many rows a worker takes at a time. Default: 50,000. */
  readonly partRows?: number;
}

/**
 * What became of the rows: `read` is `good`, `refused` and `skipped` added up.
 *
 * @example
 * const { read, issued, refused }: IssueReport = await issuer.issueAll(type, rows, { deliver });
 */
export interface IssueReport {
  readonly read: number;
  readonly good: number;
  readonly refused: number;
  readonly skipped: number;
  readonly issued: number;
  readonly revoked: number;
  /** False where `dryRun` or `strict` kept it from changing anything. */
  readonly applied: boolean;
  readonly warnings: readonly string[];
}

export type RowCounts = Pick<IssueReport, "read" | "good" | "refused" | "skipped">;

/** One pass over the rows, as a command shows it. */
export interface PassDisplay {
  add(rowCount: number, refusals: readonly Refusal[]): Promise<void>;
  end(): Promise<void>;
}

/** What a command adds to a bulk run: its surroundings, and a way to show things as they happen. */
export interface Terminal extends Partial<Pick<SourceOptions, "cwd" | "stdin" | "variables">> {
  tell?(message: string): void;
  startPass?(registry: Registry): Promise<PassDisplay>;
  /** Called once a sync's plan is whole, with a keyed digest of the run's inputs. It throws to stop the sync. */
  onPlanned?(inputs: string): Promise<void> | void;
}

const ISSUE_ALL_OPTIONS =
  "format mapping system keepCodes with withMapping deliver out outDir partRows onRefused scope dryRun strict resume workers distribute";

export function checkBulkOptions(
  options: IssueAllOptions,
  others: readonly string[],
  deliver: unknown = options.deliver,
): void {
  allowOptions(options, [...ISSUE_ALL_OPTIONS.split(" "), ...others]);
  const { scope, out, outDir, dryRun, resume, workers = 1, partRows = 1 } = options;
  const outputs = [typeof deliver === "function", typeof out === "string", typeof outDir === "string"];
  const fault =
    (outDir !== undefined &&
      !options.distribute &&
      '"outDir" is for a run with "distribute". Otherwise, give "out".') ||
    (options.partRows !== undefined &&
      outDir === undefined &&
      '"partRows" needs "distribute" and "outDir".') ||
    (!(Number.isInteger(partRows) && partRows >= 1) && '"partRows" must be a whole number, 1 or more.') ||
    (!dryRun &&
      outputs.filter(Boolean).length !== 1 &&
      `Give either "deliver" or "${outDir === undefined ? "out" : "outDir"}", or the credentials would be lost.`) ||
    (scope !== undefined &&
      !(typeof scope === "string" && /^\S(.*\S)?$/.test(scope)) &&
      "A scope is a name, with no spaces around it.") ||
    (dryRun && resume && 'A dry run can\'t "resume".') ||
    (!(Number.isInteger(workers) && workers >= 1) && '"workers" must be a whole number, 1 or more.');
  if (fault) throw new ClaimsmithError("invalid_argument", fault);
}
