/** Checks that secrets and record keys are closed to the machine's other users. */

import { statSync } from "node:fs";
import type { Context } from "../context.ts";
import type { Findings } from "./finding.ts";

const GROUP = 0o070;
const OTHERS = 0o007;

/** As a shell reads it, since the fix is meant to be pasted. */
const quoted = (file: string): string =>
  /^[\w./-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`;

function modeOf(path: string): number | undefined {
  try {
    return statSync(path).mode & 0o777;
  } catch {
    // The check that opens the file says why it can't.
    return undefined;
  }
}

export function checkFileModes(found: Findings, context: Context, files: readonly string[]): void {
  if (process.platform === "win32") {
    found.skip(
      "Windows has no file modes.",
      "See that only the service's account can read the key and the store.",
    );
    return;
  }
  const modes = files.flatMap((file) => {
    const mode = modeOf(context.path(file));
    return mode === undefined ? [] : { file, mode };
  });
  for (const { file, mode } of modes) {
    const subject = `${file} has the mode ${mode.toString(8)}, so it is open to`;
    const fix = `Run: chmod 600 ${quoted(file)}`;
    if (mode & OTHERS) found.fail(`${subject} every user of this machine.`, fix);
    else if (mode & GROUP) found.warn(`${subject} its group.`, fix);
  }
  if (modes.length > 0) found.pass(`Only the owner can open ${modes.map(({ file }) => file).join(" and ")}.`);
}
