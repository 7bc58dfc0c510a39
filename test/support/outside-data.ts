import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ROOT } from "./files.ts";

const folder = resolve(ROOT, process.env.CLAIMSMITH_CONFORMANCE_DATA ?? "../shared/data");

/** A path in the outside data. A missing one fails the test: skipping would read as a pass. */
export function outsideData(...steps) {
  const path = resolve(folder, ...steps);
  if (!existsSync(path)) {
    throw new Error(`Conformance data is missing: ${path}. Name its folder in CLAIMSMITH_CONFORMANCE_DATA.`);
  }
  return path;
}
