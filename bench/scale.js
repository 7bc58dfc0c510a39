import { join } from "node:path";
import { printGrowth, remove, timeCommand, writeRegistry } from "./measure.js";
import { issue, READING, removeStore, SIGNING, verify } from "./project.js";

/** In an order in which each finds the files that it reads. */
const WORK = {
  "`map`": (cwd) => timeCommand(cwd, ["map", "rows.csv", ...READING]),
  "`issue`": (cwd) => issue(cwd, "rows.csv", "out.jsonl", "--keep-codes"),
  "`verify`": (cwd) => verify(cwd, "out.jsonl"),
  "`issue` with the SQLite ledger": (cwd) => issue(cwd, "rows.csv", "out.jsonl", "--store", "store.db"),
  "`sync`, nothing changed": (cwd) =>
    timeCommand(cwd, ["sync", "rows.csv", ...READING, ...SIGNING, "--store", "store.db"]),
};

export function scale(cwd, settings) {
  printGrowth("work, default workers", Object.keys(WORK), settings.rows, (rows) => {
    writeRegistry(join(cwd, "rows.csv"), rows);
    removeStore(cwd);
    return Object.values(WORK).map((run) => run(cwd));
  });
  remove(cwd, "out.jsonl", "stdout.txt");
}
