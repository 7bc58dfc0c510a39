/** Where refused rows go: readable lines on standard error, JSON Lines, or a table to mend and feed in again. */

import {
  allReasons,
  placedReason,
  reasonOf,
  rejectTable,
  withoutHolderKey,
} from "../registry/reject-table.ts";
import type { Registry, RegistryRow, RowProblem } from "../registry/types.ts";
import { type Context, printable } from "./context.ts";
import { openOutput } from "./output.ts";
import type { Sink } from "./record-output.ts";

export interface Rejects {
  /** Once for each refused row. Sets the exit code to 1. */
  add(row: RegistryRow, problems: readonly RowProblem[]): void;
  /** Writes out what was added. Call it after each batch. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

interface Refusal {
  readonly row: RegistryRow;
  readonly problems: readonly RowProblem[];
}

const ORPHAN_ROWS_SHOWN = 100;
const ERASE_PROGRESS = "\u001b[K";

function messageSink(context: Context): Sink<Refusal> {
  const line = ({ source }: RegistryRow, problem: RowProblem): string => {
    const shown = problem.confidential ? { ...problem, value: undefined } : problem;
    return printable(
      `row ${source.number}${problem.column === undefined ? ":" : ","} ${placedReason(shown)} [${problem.code}]`,
    );
  };
  return {
    async write(refusals) {
      const { stderr } = context.environment;
      const start = stderr.isTTY ? ERASE_PROGRESS : "";
      const lines = refusals.flatMap(({ row, problems }) =>
        problems.map((problem) => `${line(row, problem)}\n`),
      );
      await new Promise((done) => stderr.write(start + lines.join(""), done));
    },
    close: async () => {},
  };
}

async function jsonSink(context: Context, file: string): Promise<Sink<Refusal>> {
  const output = await openOutput(context, file);
  const line = ({ row, problems }: Refusal): string => {
    const [first, ...further] = problems;
    return JSON.stringify({
      row: row.source.number,
      key: row.key ?? null,
      column: first?.column ?? null,
      code: first?.code,
      message: allReasons(problems),
      value: first?.value,
      further:
        further.length === 0
          ? undefined
          : further.map((problem) => ({
              column: problem.column ?? null,
              code: problem.code,
              message: reasonOf(problem),
              value: problem.value,
            })),
    });
  };
  return { write: (refusals) => output.write(refusals.map(line)), close: output.close };
}

async function tableSink(context: Context, registry: Registry, file: string): Promise<Sink<Refusal>> {
  const { createTableWriter } = await import("../table/create-writer.ts");
  const { columns, cellsOf } = rejectTable(registry);
  const writer = await createTableWriter(context.path(file), columns, file);
  return {
    write: (refusals) => writer.write(refusals.map(({ row, problems }) => cellsOf(row, problems))),
    close: () => writer.close(),
  };
}

function reportOrphanRows(context: Context, { orphans: { count, first } }: Registry): void {
  if (count === 0) return;
  context.markRefused();
  for (const orphanRow of first.slice(0, ORPHAN_ROWS_SHOWN)) context.tell(printable(orphanRow));
  const rest = count > ORPHAN_ROWS_SHOWN ? `; the first ${ORPHAN_ROWS_SHOWN} are listed` : "";
  context.tell(`Joined rows that belong to no record: ${count}${rest}.`);
}

/** Also reports the rows of joined tables that belong to no record, which set the exit code to 1 as well. */
export async function openRejects(context: Context, registry: Registry, file?: string): Promise<Rejects> {
  const openFile = (name: string): Promise<Sink<Refusal>> =>
    /\.(csv|tsv|xlsx)$/i.test(name) ? tableSink(context, registry, name) : jsonSink(context, name);
  const sink = file === undefined ? messageSink(context) : await openFile(file);
  reportOrphanRows(context, registry);

  const waiting: Refusal[] = [];
  const flush = async (): Promise<void> => (waiting.length === 0 ? undefined : sink.write(waiting.splice(0)));
  let closing: Promise<void> | undefined;
  return {
    add(row, problems) {
      context.markRefused();
      waiting.push({ row, problems: withoutHolderKey(registry, problems) });
    },
    flush,
    close() {
      closing ??= flush().finally(() => sink.close());
      return closing;
    },
  };
}
