// How `validate` grows with the rows under `unique` and the match rules.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printGrowth, timeCommand, writeLines } from "./measure.js";

/** One made-up row in this many repeats the row before it, and one value in this many is not in the other file. */
const ODD_ONE = 1000;

/** Each rule, and how many errors it must find in `rows` rows. */
const CASES = [
  ["no rule", "", () => 0],
  ["unique", "unique", (rows) => 2 * Math.floor(rows / ODD_ONE)],
  ["matchAtLeastOne value", "matchAtLeastOne Known.code value error", (rows) => Math.ceil(rows / ODD_ONE)],
  ["matchExactlyOne value", "matchExactlyOne Known.code value error", (rows) => Math.ceil(rows / ODD_ONE)],
  ["matchNone value", "matchNone Barred.code value error", () => 0],
  ["matchAtLeastOne set", "matchAtLeastOne Known.code set error", () => 1],
  ["matchExactlyOne set", "matchExactlyOne Known.code set error", () => 1],
  ["matchNone set", "matchNone Barred.code set error", () => 0],
];

const codeOf = (number) => `N${String(number).padStart(11, "0")}`;

function writeModel(folder) {
  const concepts = [
    ...["Known", "Barred"].map((id) => ({ id, properties: ["code"] })),
    ...CASES.map(([, rule], index) => ({
      id: `Case${index}`,
      properties: [{ id: "code", rules: rule ? [rule] : [] }],
    })),
  ];
  for (const [kind, entries] of Object.entries({ concepts, properties: [{ id: "code" }] })) {
    mkdirSync(join(folder, kind), { recursive: true });
    writeFileSync(join(folder, kind, "all.yaml"), JSON.stringify(entries));
  }
  writeFileSync(
    join(folder, "_meta.yaml"),
    "name: Bench\nbase_uri: https://bench.example/\nversion: 1.0.0\nmaturity: draft\n",
  );
}

function measure(cwd, index, rows) {
  const [name, rule, expected] = CASES[index];
  const other = /Known|Barred/.exec(rule)?.[0];
  const flags = [
    "--model",
    "rules",
    "--concept",
    `Case${index}`,
    ...(other ? ["--with", `${other}=${other}.csv`] : []),
  ];
  const run = timeCommand(cwd, ["validate", "codes.csv", ...flags], { exitCode: expected(rows) > 0 ? 1 : 0 });
  const errors = Number(/ (\d+) errors?,/.exec(run.stderr)?.[1]);
  if (errors !== expected(rows))
    throw new Error(`${name}: expected ${expected(rows)} errors.\n${run.stderr}`);
  return run;
}

export function rules(cwd, settings) {
  writeModel(join(cwd, "rules"));
  printGrowth(
    "`validate`",
    CASES.map(([name]) => name),
    settings.rows,
    (rows) => {
      const writeColumn = (file, numberOf) =>
        writeLines(join(cwd, file), "code", rows, (row) => codeOf(numberOf(row)));
      writeColumn("codes.csv", (row) => (row % ODD_ONE === 0 ? row - 1 : row));
      writeColumn("Known.csv", (row) => (row % ODD_ONE === 1 ? rows + row : row));
      writeColumn("Barred.csv", (row) => rows + row);
      return CASES.map((_, index) => measure(cwd, index, rows));
    },
  );
}
