/** Where refused rows go: readable lines on standard error, JSON Lines, or a table to mend and feed in again. */
import { isRejectColumn, REJECT_COLUMNS } from "../registry/reject-columns.ts";
import type { Registry, RegistryRow, RowProblem } from "../registry/types.ts";
import type { Cell } from "../table/types.ts";
import { type Context, printable } from "./context.ts";
import { openOutput } from "./output.ts";

export interface Rejects {
  /** Rows refused so far. */
  readonly count: number;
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

interface Sink {
  write(refusals: readonly Refusal[]): Promise<void>;
  close(): Promise<void>;
}

const LONGEST_QUOTE = 80;
const STRAYS_SHOWN = 100;
const ERASE_PROGRESS = "\u001b[K";

function quote(value: string): string {
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

/** The value and the cause, as one clause. */
function reasonOf({ value, column, path, message }: RowProblem): string {
  if (value !== undefined) return `${quote(value)} ${message}`;
  return `${(path === "where" && column !== undefined ? undefined : path) || (column === undefined ? "the row" : "the value")} ${message}`;
}

function placedReason(problem: RowProblem): string {
  return `${problem.column === undefined ? "" : `column ${problem.column}: `}${reasonOf(problem)}`;
}

function allReasons([first, ...further]: readonly RowProblem[]): string {
  return [...(first === undefined ? [] : [reasonOf(first)]), ...further.map(placedReason)].join("; ");
}

function messageSink(context: Context): Sink {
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

async function jsonSink(context: Context, file: string): Promise<Sink> {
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

async function tableSink(context: Context, registry: Registry, file: string): Promise<Sink> {
  const { createTableWriter } = await import("../table/create-writer.ts");
  const { row, column, code, reason, conventions } = REJECT_COLUMNS;
  const carried = registry.conventions === "" ? [] : [registry.conventions];
  const isOwn = (_: unknown, index: number): boolean => !isRejectColumn(registry.columns[index] ?? "");
  const columns = [
    ...registry.columns.filter(isOwn),
    row,
    column,
    code,
    reason,
    ...carried.map(() => conventions),
  ];
  const writer = await createTableWriter(context.path(file), columns);
  const cellsOf = ({ row, problems }: Refusal): Cell[] => [
    ...registry.cellsToMend(row, problems).filter(isOwn),
    { kind: "number", digits: String(row.source.number) },
    problems[0]?.column ?? null,
    problems[0]?.code ?? null,
    allReasons(problems),
    ...carried,
  ];
  return { write: (refusals) => writer.write(refusals.map(cellsOf)), close: () => writer.close() };
}

function reportStrays(context: Context, { strays }: Registry): void {
  if (strays.length === 0) return;
  context.markRefused();
  for (const stray of strays.slice(0, STRAYS_SHOWN)) context.tell(printable(stray));
  const rest = strays.length > STRAYS_SHOWN ? `; the first ${STRAYS_SHOWN} are listed` : "";
  context.tell(`Joined rows that belong to no record: ${strays.length}${rest}.`);
}

/** Also reports the rows of joined tables that belong to no record, which set the exit code to 1 as well. */
export async function openRejects(context: Context, registry: Registry, file?: string): Promise<Rejects> {
  let sink: Sink;
  if (file === undefined) sink = messageSink(context);
  else
    sink = await (/\.(csv|tsv|xlsx)$/i.test(file)
      ? tableSink(context, registry, file)
      : jsonSink(context, file));
  reportStrays(context, registry);

  // The holder's cell may hold a private key by mistake.
  const withoutHolderKey = (problem: RowProblem): RowProblem =>
    problem.column !== undefined && problem.column === registry.holderKeyColumn
      ? { ...problem, value: undefined }
      : problem;
  const waiting: Refusal[] = [];
  const flush = async (): Promise<void> => (waiting.length === 0 ? undefined : sink.write(waiting.splice(0)));
  let count = 0;
  let closing: Promise<void> | undefined;
  return {
    get count() {
      return count;
    },
    add(row, problems) {
      count += 1;
      context.markRefused();
      waiting.push({ row, problems: problems.map(withoutHolderKey) });
    },
    flush,
    close() {
      closing ??= flush().finally(() => sink.close());
      return closing;
    },
  };
}
