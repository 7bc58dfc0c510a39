// Sorts the tests that mirror src/ into suites by what they do, so that a new test needs no entry in any list.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const OWN_SUITES = ["conformance", "browser", "package", "wallet", "hardware"];
/** The helper through which a test learns the address of a database server. */
const SERVER_HELPER = join(ROOT, "test/support/databases.ts");
const STARTS_A_PROCESS = /node:child_process|spawnCommand|\/(capped|pooler|readme)\.ts"/;

const textOf = (file) => readFileSync(file, "utf8");

function testsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith(".test.ts") ? [path] : [];
    return OWN_SUITES.includes(relative(join(ROOT, "test"), path)) ? [] : testsIn(path);
  });
}

/** The test, and the helpers that it imports. */
function filesOf(test) {
  const reached = new Set([test]);
  for (const file of reached) {
    for (const [, name] of textOf(file).matchAll(/^(?:import|export|\}).* from "(\.[^"]+\.ts)";$/gm))
      if (!name.includes("/src/")) reached.add(join(dirname(file), name));
  }
  return [...reached];
}

function suitesOf(test) {
  const text = textOf(test);
  if (/\bvi\.(mock|doMock|resetModules)\(/.test(text)) return ["mocks"];
  if (dirname(test) === join(ROOT, "test/fuzz")) return ["fuzz"];
  if (STARTS_A_PROCESS.test(text)) return ["processes"];
  const files = filesOf(test);
  if (files.some((file) => textOf(file).includes('from "fast-check"'))) return ["fuzz"];
  return files.includes(SERVER_HELPER) ? ["unit", "databases"] : ["unit"];
}

/** The files of each suite, from the project's folder. */
export const SUITES = { unit: [], mocks: [], databases: [], processes: [], fuzz: [] };
for (const test of testsIn(join(ROOT, "test")))
  for (const suite of suitesOf(test)) SUITES[suite].push(relative(ROOT, test).replaceAll(sep, "/"));
