import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// By the package's name, since bundling the command moves this code to another folder.
const ROOT = dirname(createRequire(import.meta.url).resolve("claimsmith/package.json"));

/** The full path of a file or folder that comes with the package. */
export function packagePath(...steps: readonly string[]): string {
  return join(ROOT, ...steps);
}

export function readVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  return manifest.version;
}
