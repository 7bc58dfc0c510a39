import { rmSync } from "node:fs";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A file that was cut short but looks whole could be taken for the full registry. */
export interface UnfinishedFile {
  keep(): void;
  remove(): void;
}

/** Until it is kept, a signal that ends the process removes the file first. It must be one that this run made. */
export function unfinishedFile(path: string): UnfinishedFile {
  function keep(): void {
    for (const signal of ENDING_SIGNALS) process.off(signal, end);
  }
  function remove(): void {
    keep();
    rmSync(path, { force: true });
  }
  function end(signal: NodeJS.Signals): void {
    remove();
    process.kill(process.pid, signal);
  }
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
  return { keep, remove };
}
