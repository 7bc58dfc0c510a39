// Compiles src/ to dist/, first installing the locked packages if they are missing or out of date.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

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

// npm calls `prepare` from inside an install of its own.
if (process.env.npm_lifecycle_event !== "prepare" && !isInstalled()) {
  console.error("Installing packages from the lockfile...");
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"], {
    shell: process.platform === "win32",
  });
}

rmSync("dist", { recursive: true, force: true });
run(process.execPath, ["node_modules/typescript/bin/tsc"]);
chmodSync("dist/cli/bin.js", 0o755);
