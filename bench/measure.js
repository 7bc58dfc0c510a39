// What the benchmarks share: made-up input, timed commands, and the table of results.
import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../dist/cli/bin.js", import.meta.url));
export const ISSUER = "https://registry.example.gov";

const USAGE_REPORTER = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => console.error("usage", JSON.stringify(process.resourceUsage())))`;

// Reading extra certificates slows every start of Node, which would flatter the ratios to a bare start.
delete process.env.NODE_EXTRA_CA_CERTS;

export function writeLines(path, header, count, lineOf) {
  writeFileSync(path, `${header}\n`);
  for (let start = 1; start <= count; start += 10_000) {
    const lines = Array.from({ length: Math.min(10_000, count - start + 1) }, (_, offset) =>
      lineOf(start + offset),
    );
    appendFileSync(path, `${lines.join("\n")}\n`);
  }
}

/** A registry that examples/mapping.yaml reads. Each row gives a credential with six disclosures. */
export function writeRegistry(path, rows) {
  const two = (number) => String(number).padStart(2, "0");
  writeLines(path, "chf_id,other_names,last_name,dob,gender,status,enrolled_on,validity_to", rows, (row) => {
    const born = `${two(1 + (row % 28))}/${two(1 + (row % 12))}/${1940 + (row % 80)}`;
    return `${String(row).padStart(9, "0")},Given${row},Family${row % 9973},${born},${"MF"[row % 2]},ACTIVE,15/01/2025,`;
  });
}

/** Runs Node to its end, with its data going to the file `into`. A run that fails is no measurement. */
export function timeNode(cwd, args, { into = "stdout.txt", exitCode = 0, node = process.execPath } = {}) {
  const output = openSync(join(cwd, into), "w");
  const started = performance.now();
  const { status, stderr } = spawnSync(node, args, {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", output, "pipe"],
  });
  const seconds = (performance.now() - started) / 1000;
  closeSync(output);
  if (status !== exitCode) throw new Error(`node ${args.join(" ")} exited with ${status}:\n${stderr}`);
  return { seconds, stderr };
}

/** The whole process is timed, start-up included. */
export function timeCommand(cwd, args, options) {
  const { seconds, stderr } = timeNode(cwd, ["--import", USAGE_REPORTER, BIN, ...args], options);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/^usage (.*)$/m.exec(stderr)[1]);
  return { seconds, stderr, megabytes: (maxRSS * 1024) / 1e6, cpuMicroseconds: userCPUTime + systemCPUTime };
}

export function remove(cwd, ...names) {
  for (const name of names) rmSync(join(cwd, name), { force: true, recursive: true });
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

/** Runs every case once a round, so that a slow spell of the machine falls on all of them. */
export async function interleave(rounds, cases) {
  const samples = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(cases)) samples[name].push(await run());
  }
  return samples;
}

export function printTable(header, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(["", line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n"));
}

export const times = (ratio) => `${ratio.toFixed(2)} ×`;

/** The median of each round's own ratio, with the least and the greatest. */
export function ratioOf(dividends, divisors) {
  const ratios = dividends.map((dividend, round) => dividend / divisors[round]);
  return `${times(median(ratios))} (${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)})`;
}

/** Prints time and peak memory at `rows` and at ten times that. `runAll` gives one timed command for each title. */
export function printGrowth(heading, titles, rows, runAll) {
  const [small, large] = [runAll(rows), runAll(rows * 10)];
  const cell = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  printTable(
    [heading, `${rows} rows`, `${rows * 10} rows`, "time"],
    titles.map((title, index) => [
      title,
      cell(small[index]),
      cell(large[index]),
      times(large[index].seconds / small[index].seconds),
    ]),
  );
}
