import { count } from "../../count.ts";
import { ClaimsmithError } from "../../errors.ts";
import { pick } from "../../pick.ts";
import { enforceFindings } from "../../registry/dataset/apply-findings.ts";
import { type CheckedOptions, openCheckedRegistry } from "../../registry/dataset/open-checked.ts";
import { type WarningKinds, WarningTally } from "../../registry/dataset/warning-tally.ts";
import type { Source } from "../../registry/open-source.ts";
import type { Registry, RegistryRow } from "../../registry/types.ts";
import type { Model } from "../../vocab/model.ts";
import { StopGuard } from "../ledger/stops.ts";
import type { IssueTime, IssuingPlan } from "../plan.ts";
import type { Policy } from "../project.ts";
import { recordKeyOf } from "../record-key.ts";
import type { StoreLocation } from "../store-admin.ts";
import { addCounts } from "./counts.ts";
import { type DraftBatch, draftBatch, type Job, type Refusal } from "./drafts.ts";
import type { IssueAllOptions, IssueReport, RowCounts, RowRefusal, Terminal } from "./options.ts";
import type { StopScreen } from "./stop-screen.ts";

export interface JobSetup extends Pick<Job, "plan" | "time"> {
  readonly model: Model;
  readonly source: Source;
  readonly options: IssueAllOptions;
  readonly terminal: Terminal;
  readonly withDigest?: boolean;
  /** Where given, a row that the policy would refuse is reported as any other refused row. */
  readonly stops?: { readonly store?: StoreLocation; readonly policy?: Policy };
}

/** What a pass found in one batch of rows. It is plain data, so a worker can send it. */
export interface PassNote {
  readonly counts: RowCounts;
  readonly refusals: readonly Refusal[];
  readonly warnings: WarningKinds;
  /** Those of the `keys` option that the rows have. */
  readonly keysMet: readonly string[];
}

/** Drafts every row and hands each batch to `use`. */
export type Pass<T> = (use?: (batch: DraftBatch) => Promise<void>, batchRows?: number) => Promise<T>;

type OpenRegistry = (options: CheckedOptions) => Promise<{ readonly registry: Registry }>;

export function registryOptions({
  model,
  plan,
  time,
  source,
  options,
  terminal,
  withDigest,
}: JobSetup): CheckedOptions {
  const { cwd = process.cwd(), variables = process.env, stdin } = terminal;
  return {
    ...pick(options, ["mapping", "system", "keepCodes", "with", "withMapping"]),
    ...{ source, model, withDigest, cwd, variables, stdin },
    concept: plan.type.issued,
    today: time.today,
    wanted: (path) => plan.uses(path),
  };
}

/** A job whose registry is open. It passes over the rows, and gathers what the user should be told. */
export class OpenJob implements Job {
  readonly registry: Registry;
  readonly plan: IssuingPlan;
  readonly time: IssueTime;
  readonly options: IssueAllOptions;
  readonly terminal: Terminal;
  readonly warnings: string[] = [];
  readonly #keys: ReadonlySet<string | undefined> | undefined;
  #screen: StopScreen | undefined;
  #isFirstPass = true;

  static async open(
    setup: JobSetup,
    openRegistry: OpenRegistry = (options) => openCheckedRegistry(options, enforceFindings),
  ): Promise<OpenJob> {
    const { plan, options } = setup;
    const { registry } = await openRegistry(registryOptions(setup));
    const job = new OpenJob(registry, setup);
    for (const notice of registry.notices) job.warn(notice);
    try {
      if (options.keepCodes && registry.system === undefined)
        throw new ClaimsmithError(
          "invalid_argument",
          '--keep-codes needs a system: pass --system, or set "system:" in the mapping.',
        );
      const guard = new StopGuard(plan.type.id, setup.stops?.policy, options.includeStopped);
      if (guard.refuses && setup.stops?.store !== undefined) {
        const { openStopScreen } = await import("./stop-screen.ts");
        job.#screen = await openStopScreen(setup.stops.store, guard, registry.keyColumn);
      }
      return job;
    } catch (error) {
      await job.close();
      throw error;
    }
  }

  private constructor(registry: Registry, { plan, time, options, terminal }: JobSetup) {
    this.registry = registry;
    this.plan = plan;
    this.time = time;
    this.options = options;
    this.terminal = terminal;
    this.#keys = options.keys && new Set(options.keys.map(recordKeyOf));
  }

  warn(message: string): void {
    this.warnings.push(message);
    this.terminal.tell?.(`warning: ${message}`);
  }

  /** Shows the user what it finds, and counts. */
  readonly pass: Pass<RowCounts> = (use, batchRows) => this.show((take) => this.#read(take, use, batchRows));

  /** For a worker: what it finds is kept for the coordinator to show. */
  readonly passInSilence: Pass<PassNote[]> = async (use, batchRows) => {
    const notes: PassNote[] = [];
    await this.#read(async (note) => void notes.push(note), use, batchRows);
    return notes;
  };

  /** Shows the notes of one pass, which `produce` gives in row order, and counts. */
  async show(produce: (take: (note: PassNote) => Promise<void>) => Promise<void>): Promise<RowCounts> {
    const counts = { read: 0, good: 0, refused: 0, skipped: 0 };
    const tally = new WarningTally();
    const unmet = new Set(this.#isFirstPass ? this.#keys : []);
    const display = await this.terminal.startPass?.(this.registry);
    try {
      await produce(async (note) => {
        for (const key of note.keysMet) unmet.delete(key);
        tally.merge(note.warnings);
        for (const refusal of note.refusals) this.options.onRefused?.(withoutValues(refusal));
        await display?.add(note.counts.read, note.refusals);
        addCounts(counts, note.counts);
      });
      if (unmet.size > 0)
        this.warn(`${this.registry.name} has no row for ${unmet.size} of the keys that were given.`);
      return counts;
    } finally {
      await display?.end();
      // A strict run passes twice, and its warnings are told once.
      if (this.#isFirstPass) for (const line of tally.lines()) this.warn(line);
      this.#isFirstPass = false;
    }
  }

  async #read(
    take: (note: PassNote) => Promise<void>,
    ...[use, batchRows]: Parameters<Pass<void>>
  ): Promise<void> {
    const keys = this.#keys;
    for await (const read of this.registry.rows(batchRows)) {
      const rows = keys ? read.map((row) => (keys.has(row.key) ? row : skipped(row))) : read;
      const drafted = draftBatch(this, rows);
      const batch = this.#screen ? await this.#screen.apply(drafted) : drafted;
      await use?.(batch);
      const tally = new WarningTally();
      for (const warning of batch.warnings) tally.add(warning);
      const [good, refused] = [batch.drafts.length, batch.refusals.length];
      await take({
        counts: { read: rows.length, good, refused, skipped: rows.length - good - refused },
        refusals: batch.refusals,
        warnings: tally.kinds,
        keysMet: keys ? rows.flatMap(({ key = "" }) => (keys.has(key) ? key : [])) : [],
      });
    }
  }

  /** Adds what the policy met after the rows were drafted: a record may be stopped while the run is under way. */
  withStops(counts: RowCounts, stops: StopGuard): RowCounts {
    for (const warning of stops.warnings()) this.warn(warning);
    const { refused } = stops.met;
    if (refused > 0)
      this.warn(
        `${count(refused, "record was", "records were")} stopped by hand during the run, and got nothing.`,
      );
    return { ...counts, good: counts.good - refused, refused: counts.refused + refused };
  }

  async close(): Promise<void> {
    await Promise.all([this.registry.close(), this.#screen?.close()]);
  }

  /** Whether a strict run must stop. */
  hasFaults({ refused }: RowCounts): boolean {
    return refused > 0 || this.registry.orphanRows.length > 0;
  }

  /** The report of a run that changed nothing. */
  report(counts: RowCounts): IssueReport {
    return { ...counts, issued: 0, revoked: 0, applied: false, warnings: this.warnings };
  }
}

const skipped = ({ source, key }: RegistryRow): RegistryRow => ({ kind: "skipped", source, key });

function withoutValues({ row, problems }: Refusal): RowRefusal {
  return {
    row: row.source.number,
    key: row.key,
    problems: problems.map(({ code, message, path, column }) => ({ code, message, path, column })),
  };
}
