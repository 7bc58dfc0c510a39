// npm run bench -- [rates] [scale] [start] [service] [rules] [nested] [lookup] [paper] [joins] [distributed] [large] [--rows N] [--rounds N] [--seconds N]
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { distributed } from "./distributed.js";
import { joins } from "./joins.js";
import { large } from "./large.js";
import { lookup } from "./lookup.js";
import { nested } from "./nested.js";
import { paper } from "./paper.js";
import { makeProject } from "./project.js";
import { rates } from "./rates.js";
import { rules } from "./rules.js";
import { scale } from "./scale.js";
import { service } from "./service.js";
import { start } from "./start.js";

const PARTS = { rates, start, service, scale, rules, nested, lookup, paper, joins, distributed, large };
const DEFAULTS = { rows: 100_000, rounds: 5, seconds: 60 };

const options = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: "string" }]));
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const settings = Object.fromEntries(
  Object.entries({ ...DEFAULTS, ...values }).map(([name, value]) => [name, Number(value)]),
);
const names = positionals.length > 0 ? positionals : ["rates"];
if (
  names.some((name) => !Object.hasOwn(PARTS, name)) ||
  Object.values(settings).some((value) => !(value >= 1))
) {
  console.error(`The parts are: ${Object.keys(PARTS).join(", ")}. Each option is a number from 1.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
const cwd = mkdtempSync(join(tmpdir(), "claimsmith-bench-"));
try {
  makeProject(cwd);
  for (const name of names) await PARTS[name](cwd, settings);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
if (positionals.length === 0)
  console.log(`\nFor the rest: npm run bench -- ${Object.keys(PARTS).slice(1).join(" ")}`);
