// Compiles src/ to dist/, first installing the locked packages if they are missing or out of date.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

// .ci/run builds once for many suites. Packing always builds.
if (process.env.CLAIMSMITH_SKIP_BUILD && process.env.npm_lifecycle_event !== "prepare") process.exit(0);

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command, args, options = {}) {
  // Standard output stays clean for callers such as `npm pack --json`.
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

function isInstalled() {
  const { packages } = readJson("package-lock.json");
  return Object.entries(packages).every(([folder, { version, optional }]) => {
    const manifest = `${folder}/package.json`;
    return folder === "" || optional || (existsSync(manifest) && readJson(manifest).version === version);
  });
}

const COMPILER = "node_modules/typescript/bin/tsc";

// `prepare` may run inside an install, which must be left to finish.
const isReady = process.env.npm_lifecycle_event === "prepare" ? existsSync(COMPILER) : isInstalled();
if (!isReady) {
  console.error("Installing packages from the lockfile...");
  // The npm that called us passes its own settings down, such as --global or --dry-run.
  const here = ["--prefix=.", "--global=false", "--dry-run=false", "--json=false", "--include=dev"];
  const quiet = ["--no-audit", "--no-fund", "--loglevel=error"];
  run("npm", ["ci", "--ignore-scripts", ...here, ...quiet], { shell: process.platform === "win32" });
}

rmSync("dist", { recursive: true, force: true });
run(process.execPath, [COMPILER]);
run(process.execPath, ["scripts/parse-starter.js"]);
run(process.execPath, ["scripts/bundle-web.js"]);
run(process.execPath, ["scripts/bundle.js"]);
chmodSync("dist/cli/bin.js", 0o755);

// Loaded only now, since it needs the installed packages.
const { importFaults } = await import("./imports.js");
const faults = importFaults("dist", readJson("package.json"));
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exit(1);
