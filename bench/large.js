// A national registry on one machine. At the default size it needs about 20 GB of free disk.
import { statSync } from "node:fs";
import { join } from "node:path";
import { printGrowth, remove, timeCommand, writeLines, writeRegistry } from "./measure.js";
import { issue, READING, removeStore, SIGNING } from "./project.js";

const STORE = ["--store", "store.db"];
const CHANGES = 1000;

/** Revokes records from all over the registry, so that every status list changes. */
function publishAfterChanges(cwd, rows) {
  const publish = ["status", "publish", "--out", "public", ...SIGNING, ...STORE];
  timeCommand(cwd, publish);
  const keyOf = (change) => String(Math.ceil((change * rows) / CHANGES)).padStart(9, "0");
  writeLines(join(cwd, "keys.txt"), keyOf(CHANGES), CHANGES - 1, keyOf);
  timeCommand(cwd, ["status", "revoke", "--keys", "keys.txt", ...STORE]);
  return timeCommand(cwd, publish);
}

export function large(cwd, settings) {
  const titles = [
    "`issue` with a SQLite store",
    "`sync`, nothing changed",
    `\`status publish\` after ${CHANGES} changes`,
  ];
  printGrowth("work, default workers", titles, settings.rows * 10, (rows) => {
    writeRegistry(join(cwd, "rows.csv"), rows);
    removeStore(cwd);
    const issued = issue(cwd, "rows.csv", "out.jsonl", ...STORE);
    const [output, ledger] = ["out.jsonl", "store.db"].map((file) => statSync(join(cwd, file)).size / 1e9);
    console.log(
      `${issued.stderr.match(/\d+ rows read.*/)} The output has ${output.toFixed(1)} GB, and the store ${ledger.toFixed(2)} GB.`,
    );
    remove(cwd, "out.jsonl", "public");
    const synced = timeCommand(cwd, ["sync", "rows.csv", ...READING, ...SIGNING, ...STORE]);
    console.log(String(synced.stderr.match(/\d+ rows read.*/)));
    return [issued, synced, publishAfterChanges(cwd, rows)];
  });
  removeStore(cwd);
  remove(cwd, "public", "rows.csv");
}
