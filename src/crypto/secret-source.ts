/** Reads a PIN, a passphrase or a secret from where a setting says that it is. */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ClaimsmithError, invalidArgument, systemCause } from "../errors.ts";

/** What relative paths start from, and what `env:NAME` reads. Both default to the process's own. */
export interface Surroundings {
  readonly cwd?: string;
  readonly variables?: Readonly<Record<string, string | undefined>>;
}

const PREFIX = "env:";

export const isVariable = (source: string): boolean => source.startsWith(PREFIX);

/** `source` is `env:NAME`. `what` names the value within a sentence, such as "the PIN". */
export function readVariable(
  source: string,
  what: string,
  { variables = process.env }: Surroundings,
): string {
  const name = source.slice(PREFIX.length);
  const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
  if (value) return value;
  // Someone who types env:$NAME has put the value itself here.
  const which = /^[A-Z][A-Z\d_]{0,63}$/.test(name) ? name : "named after env:";
  throw invalidArgument(
    `The environment variable ${which}, which should hold ${what}, is not set or is empty.`,
  );
}

/** No message names the file, since a user may have typed the secret in its place. */
function readSecretFile(file: string, what: string, { cwd = "" }: Surroundings): string {
  try {
    return readFileSync(resolve(cwd, file), "utf8");
  } catch (error) {
    throw new ClaimsmithError(
      "unreadable_file",
      `Cannot read the file that should hold ${what}: ${systemCause(error) ?? "it does not open"}. Give a file or env:NAME, never ${what} itself.`,
    );
  }
}

/** The one line in `env:NAME` or a file, without the byte-order mark and the line end that editors add. */
export function readSecretSource(source: string, what: string, surroundings: Surroundings): string {
  const read = isVariable(source) ? readVariable : readSecretFile;
  const text = read(source, what, surroundings).replace(/^\ufeff|[\r\n]+$/g, "");
  if (/^[^\0\r\n\ufffd]+$/.test(text)) return text;
  throw invalidArgument(`The file or variable that holds ${what} must have one line of UTF-8 text.`);
}
