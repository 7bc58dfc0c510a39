/** The coordinator of a run whose workers take whole parts of the source. It reads no rows, and only adds up. */

import { randomUUID } from "node:crypto";
import { invalidArgument } from "../../errors.ts";
import { pick } from "../../pick.ts";
import type { CheckedOptions } from "../../registry/dataset/open-checked.ts";
import { openInParts } from "../../registry/parts/open-in-parts.ts";
import type { PartedRegistry, SourcePart } from "../../registry/parts/types.ts";
import type { Authority } from "../authority.ts";
import { addCounts } from "../bulk/counts.ts";
import type { Encounters } from "../bulk/issue-rows.ts";
import type { JobSetup, OpenJob } from "../bulk/job.ts";
import type { RowCounts } from "../bulk/options.ts";
import { mappingFileText } from "../bulk/resume.ts";
import type { Run } from "../bulk/run.ts";
import type { Syncing } from "../sync/diff.ts";
import type { SyncPasses } from "../sync/passes.ts";
import { isoTime } from "../time.ts";
import { Dispatcher } from "./dispatcher.ts";
import { forEach } from "./for-each.ts";
import { type JobOrder, SENT_OPTIONS } from "./job-order.ts";
import type { PartFolder } from "./part-folder.ts";
import { distributedPasses } from "./sync-passes.ts";

/** A source that is cut, and the way to its workers. */
export interface Parts {
  readonly job: JobOrder;
  readonly parts: readonly SourcePart[];
  readonly dispatcher: Dispatcher;
  readonly folder: PartFolder;
}

export class Coordinator implements Parts {
  readonly job: JobOrder;
  readonly dispatcher: Dispatcher;
  readonly folder: PartFolder;
  parts: readonly SourcePart[] = [];
  readonly #partRows: number | undefined;

  static async open(authority: Authority, setup: JobSetup, folder: PartFolder): Promise<Coordinator> {
    const { plan, time, source, options, terminal } = setup;
    if (typeof source !== "string" || source === "-")
      throw invalidArgument("Workers can't read standard input or row objects. Give a file or a database.");
    const job: JobOrder = {
      id: randomUUID(),
      type: plan.type.id,
      format: plan.format,
      time,
      clockOffset: authority.now().getTime() - Date.now(),
      template: authority.template(plan, time),
      url: authority.url,
      policy: authority.project.policy,
      screensStops: setup.stops !== undefined,
      cwd: terminal.cwd ?? process.cwd(),
      source,
      mappingText: await mappingFileText(setup),
      options: pick(options, SENT_OPTIONS),
      folder: pick(folder, ["path", "name"]),
    };
    folder.about = {
      type: job.type,
      format: job.format,
      scope: options.scope,
      issued_at: isoTime(time.issuedAt),
    };
    const dispatcher = await Dispatcher.open(authority, (message) => terminal.tell?.(message));
    return new Coordinator(job, dispatcher, folder, options.partRows);
  }

  private constructor(job: JobOrder, dispatcher: Dispatcher, folder: PartFolder, partRows?: number) {
    this.job = job;
    this.dispatcher = dispatcher;
    this.folder = folder;
    this.#partRows = partRows;
  }

  /** Cuts the source, and has the workers profile it. */
  readonly openRegistry = async (options: CheckedOptions): Promise<PartedRegistry> => {
    const { job, dispatcher } = this;
    const opened = await openInParts(
      { ...options, mappingText: job.mappingText },
      { ask: (task) => dispatcher.ask("profile", { job, task }), partRows: this.#partRows },
    );
    this.parts = opened.parts;
    return opened;
  };

  /** A pass that signs nothing. */
  checkRows(rows: OpenJob): Promise<RowCounts> {
    const { job, dispatcher, parts } = this;
    return rows.show((take) =>
      forEach(
        parts,
        (part) => dispatcher.ask("check", { job, part }),
        async (notes) => {
          for (const note of notes) await take(note);
        },
      ),
    );
  }

  async issueRows(
    rows: OpenJob,
    run: Run,
    history: { readonly hasHistory: boolean },
  ): Promise<{ passed: RowCounts; met: Encounters }> {
    const { job, dispatcher, parts, folder } = this;
    const met = { refused: 0, passed: 0, served: 0 };
    const passed = await rows.show((take) =>
      forEach(
        parts,
        (part, index) => dispatcher.ask("issue", { job, part, index, parent: run.row, ...history }, run),
        async (answer) => {
          await folder.add(answer.entry);
          addCounts(met, answer.met);
          for (const note of answer.notes) await take(note);
        },
      ),
    );
    return { passed, met };
  }

  syncPasses(syncing: Syncing<OpenJob>, resumed: Run | undefined): SyncPasses {
    return distributedPasses(this, syncing, resumed);
  }

  close(): Promise<void> {
    return this.dispatcher.close();
  }
}
