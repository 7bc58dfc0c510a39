import { availableParallelism } from "node:os";
import { ClaimsmithError } from "../../errors.ts";

/** Below this many rows or tokens, starting threads costs more than they save. */
const LARGE_INPUT = 10_000;

export interface Threads<Task, Result> {
  /** How many tasks to keep under way, so that no thread waits for work. */
  readonly depth: number;
  run(task: Task): Promise<Result>;
  close(): Promise<void>;
}

/** The number asked for, or else every core for a large input. 1 means that no thread is started. */
export function threadCount(asked: number | undefined, inputSize: number): number {
  return asked ?? (inputSize < LARGE_INPUT ? 1 : availableParallelism());
}

/** `file` exports by default the function that does a task, and finds `setup` in piscina's `workerData`. */
export async function startThreads<Task, Result>(
  file: URL,
  count: number,
  setup: unknown,
): Promise<Threads<Task, Result>> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Task, Result>({
    filename: file.href,
    minThreads: count,
    maxThreads: count,
    concurrentTasksPerWorker: 2,
    workerData: setup,
    // A thread blocked on the next task could not finish a fetch for the one before.
    atomics: "disabled",
    // Left alone, each thread's heap would grow by tens of megabytes before it is first collected.
    resourceLimits: { maxYoungGenerationSizeMb: 12 },
  });
  // A thread that dies also fails its tasks, which report it.
  pool.on("error", () => {});
  return {
    depth: count * 3,
    run: (task) =>
      pool.run(task).catch((error: unknown) => {
        throw new ClaimsmithError(
          "worker_failed",
          `A worker thread failed: ${error instanceof Error ? error.message : "no cause"}`,
        );
      }),
    close: () => pool.destroy(),
  };
}
