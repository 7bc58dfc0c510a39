/** Flags that several commands share. */
import { InvalidArgumentError, Option } from "commander";
import { isDuration } from "../engine/values/dates.ts";

/** A flag's parser. `read` gives nothing for a text that it refuses, and the user is then told `advice`. */
export function parserOf<T>(read: (text: string) => T | undefined, advice: string): (text: string) => T {
  return (text) => {
    const value = read(text);
    if (value === undefined) throw new InvalidArgumentError(advice);
    return value;
  };
}

export const textThat = (isValid: (text: string) => boolean, advice: string): ((text: string) => string) =>
  parserOf((text) => (isValid(text) ? text : undefined), advice);

/** For a whole number from 1, written with no leading zero. */
export const numberUpTo = (most: number, advice: string): ((text: string) => number) =>
  parserOf((text) => (/^[1-9]\d*$/.test(text) && Number(text) <= most ? Number(text) : undefined), advice);

export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const ISO_TIME = /^(\d{4}-\d{2}-\d{2})(?:T\d{2}:\d{2}(?::\d{2}(?:\.\d+)?)?(?:Z|[+-]\d{2}:\d{2}))?$/;

function readTime(text: string): Date | undefined {
  const day = ISO_TIME.exec(text)?.[1];
  const time = new Date(text);
  // Date rolls 30 February over into March.
  const isReal =
    day !== undefined && !Number.isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day);
  return isReal ? time : undefined;
}

export const parseTime = parserOf(
  readTime,
  "Write a real date, or a time with its zone, such as 2026-03-01T09:00:00Z.",
);

export const modelOption = (): Option =>
  new Option("--model <dir>", "the model's folder, a model.json or eudi-pid (default: the starter)");

export const nowOption = (): Option =>
  new Option("--now <time>", "set the clock (ISO 8601)").argParser(parseTime);

export const jsonOption = (): Option => new Option("--json", "print one JSON object a line");

export const issuerOption = (): Option => new Option("--issuer <id>", "the issuer's URL or DID");

export const passphraseOption = (): Option =>
  new Option("--passphrase <source>", "env:NAME or a file, with the passphrase of an encrypted key");

/** `--key`, and the two flags that some kinds of key need with it. */
export const keyOption = (): Option[] => [
  new Option("--key <file>", "the issuer's private key (JWK or PEM); or else env:NAME, or a PKCS#11 URI"),
  passphraseOption(),
  new Option("--secret <source>", "env:NAME or a file, with the store's secret, for a key in a module"),
];

export const certificateOption = (): Option =>
  new Option("--certificate <file>", "a certificate chain for the key, in PEM, leaf first");

export const storeOption = (): Option =>
  new Option("--store <address>", "the store: a SQLite file, a postgres:// URL, or env:NAME");

export const urlOption = (): Option =>
  new Option("--url <url>", "status lists are at <url>/status/<n> (default: the issuer's origin)");

const parseWorkers = numberUpTo(999, "Write a whole number from 1 to 999.");

export const workersOption = (): Option =>
  new Option("--workers <n>", "threads to use (default: every core, for a large input)").argParser(
    parseWorkers,
  );

/** For a flag that takes an ISO 8601 duration. */
export const parseDuration = textThat(isDuration, "Write an ISO 8601 duration, such as P30D or PT1H.");

/** The closing section of a command's help. */
export function examples(...commands: readonly string[]): string {
  return `\nExample${commands.length > 1 ? "s" : ""}:\n${commands.map((line) => `  claimsmith ${line}`).join("\n")}`;
}
