/** Which registries a `sync` command means: the one on its command line, or those of the project file. */

import { invalidArgument } from "../../errors.ts";
import { formatOf, readingOf, registriesOf } from "../../issuer/project.ts";
import { PROJECT_FILE, type Settings } from "../settings.ts";
import type { SyncFlags } from "./run-sync.ts";

/** The flags of one sync, as if they had all been typed. */
export interface SyncTask extends SyncFlags {
  readonly source: string;
  readonly credential: string;
}

const FOR_ONE_SOURCE = [
  "mapping",
  "system",
  "keepCodes",
  "with",
  "withMapping",
  "delivery",
  "out",
  "rejects",
  "resume",
] as const;

const asFlag = (name: string): string => `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;

export function tasksOf(
  { project = {} }: Settings,
  source: string | undefined,
  flags: SyncFlags,
): SyncTask[] {
  const { credential, scope } = flags;
  const typed = (names: readonly (keyof SyncFlags)[]): string | undefined =>
    names.find((name) => flags[name] !== undefined);
  // A distributed sync leaves a mark in its folder, by which --resume finds it.
  const isInParts = flags.outDir !== undefined && flags.distribute === true;
  const clash =
    flags.outDir === undefined
      ? undefined
      : typed(isInParts ? ["out", "rejects"] : ["out", "rejects", "resume"]);
  if (clash !== undefined)
    throw invalidArgument(`--out-dir names the files itself, so it does not go with ${asFlag(clash)}.`);
  if (source !== undefined) {
    if (credential === undefined) throw invalidArgument("A source needs --credential <type>.");
    return [{ ...flags, source, credential }];
  }
  const misplaced = typed(FOR_ONE_SOURCE.filter((name) => !(isInParts && name === "resume")));
  if (misplaced !== undefined)
    throw invalidArgument(
      `${asFlag(misplaced)} needs a source. With none, "registries:" in ${PROJECT_FILE} says what to read, and --out-dir where to write.`,
    );
  const settings = registriesOf(project)
    .filter((setting) => (flags.format ?? formatOf(setting)) === formatOf(setting))
    .filter(
      (setting) =>
        (credential ?? setting.type) === setting.type && (scope ?? setting.scope) === setting.scope,
    );
  if (settings.length === 0)
    throw invalidArgument(
      `Name a source and --credential, or list ${credential ?? "your registries"}${scope === undefined ? "" : ` with the scope ${scope}`}${flags.format === undefined ? "" : ` in the format ${flags.format}`} under "registries:" in ${PROJECT_FILE}.`,
    );
  if (flags.outDir === undefined && !flags.dryRun && flags.explain === undefined)
    throw invalidArgument("With no source, sync needs --out-dir <dir> for its files.");
  if (flags.redo !== undefined && new Set(settings.map(({ type }) => type)).size > 1)
    throw invalidArgument("--redo needs --credential, since a run is of one type.");
  return settings.map((setting) => {
    const { source, delivery = "file", scope, type } = setting;
    return {
      ...flags,
      ...readingOf(setting),
      source,
      delivery,
      format: formatOf(setting),
      scope,
      credential: type,
    };
  });
}
