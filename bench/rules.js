// How `validate` grows with the rows under `unique` and the match rules.
//   npm run build && node bench/rules.js [ROWS...]      (default: 100000 1000000)
import { spawnSync } from "node:child_process";
import { closeSync, mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const BIN = fileURLToPath(new URL("../dist/cli/bin.js", import.meta.url));
const PEAK_REPORTER =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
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

function writeColumn(path, rows, cellOf) {
  const file = openSync(path, "w");
  let text = "code\n";
  for (let row = 1; row <= rows; row++) {
    text += `${cellOf(row)}\n`;
    if (row % 10_000 === 0 || row === rows) {
      writeSync(file, text);
      text = "";
    }
  }
  closeSync(file);
}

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
    "model",
    "--concept",
    `Case${index}`,
    ...(other ? ["--with", `${other}=${other}.csv`] : []),
  ];
  const started = performance.now();
  const { stderr } = spawnSync(
    process.execPath,
    ["--import", PEAK_REPORTER, BIN, "validate", "rows.csv", ...flags],
    { cwd, encoding: "utf8" },
  );
  const seconds = (performance.now() - started) / 1000;
  const errors = Number(/ (\d+) errors?,/.exec(stderr)?.[1]);
  if (errors !== expected(rows)) throw new Error(`${name}: expected ${expected(rows)} errors.\n${stderr}`);
  const mebibytes = Number(/peak (\d+)/.exec(stderr)[1]) / 1024;
  return [name, rows, errors, seconds.toFixed(2), ((seconds * 1e6) / rows).toFixed(1), mebibytes.toFixed(0)];
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 1_000_000];
if (!sizes.every((size) => Number.isInteger(size) && size > 0))
  throw new Error("Give each size as a number of rows.");
const folder = mkdtempSync(join(tmpdir(), "claimsmith-bench-"));
try {
  writeModel(join(folder, "model"));
  console.log(
    `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}. The other file has as many rows.\n`,
  );
  console.log(
    "| rule | rows | errors | seconds | µs a row | peak MiB |\n| --- | --- | --- | --- | --- | --- |",
  );
  for (const rows of sizes) {
    writeColumn(join(folder, "rows.csv"), rows, (row) => codeOf(row % ODD_ONE === 0 ? row - 1 : row));
    writeColumn(join(folder, "Known.csv"), rows, (row) => codeOf(row % ODD_ONE === 1 ? rows + row : row));
    writeColumn(join(folder, "Barred.csv"), rows, (row) => codeOf(rows + row));
    for (const index of CASES.keys()) console.log(`| ${measure(folder, index, rows).join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
