import { join } from "node:path";
import { printGrowth, remove, timeCommand, writeRegistry } from "./measure.js";
import { issue, READING, verify } from "./project.js";

/** In an order in which each finds the files that it reads. */
const WORK = {
  "`map`": (cwd) => timeCommand(cwd, ["map", "rows.csv", ...READING]),
  "`issue`": (cwd) => issue(cwd, "rows.csv", "out.jsonl", "--keep-codes"),
  "`verify`": (cwd) => verify(cwd, "out.jsonl"),
};

export function scale(cwd, settings) {
  printGrowth("work, default workers", Object.keys(WORK), settings.rows, (rows) => {
    writeRegistry(join(cwd, "rows.csv"), rows);
    return Object.values(WORK).map((run) => run(cwd));
  });
  remove(cwd, "out.jsonl", "stdout.txt");
}
