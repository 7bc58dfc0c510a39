import { existsSync } from "node:fs";
import { faultsError, invalidArgument } from "../errors.ts";
import type { Project } from "../issuer/project.ts";
import type { Model } from "../vocab/model.ts";
import type { YamlValue } from "../vocab/yaml/value.ts";
import type { Context } from "./context.ts";

export const PROJECT_FILE = "claimsmith.yaml";

const SETTING_NAMES = [
  "issuer",
  "key",
  "passphrase",
  "secret",
  "certificate",
  "store",
  "url",
  "trust",
  "model",
] as const;
type SettingName = (typeof SETTING_NAMES)[number];

export type Settings = { readonly [name in SettingName]?: string } & {
  readonly project?: Project;
  /** Only `serve` reads these two. */
  readonly login?: YamlValue;
  readonly staffLogin?: YamlValue;
};

/** The flags that most commands take. */
export interface CommonFlags extends Settings {
  readonly now?: Date;
  readonly json?: boolean;
}

/** The project file in the current folder, overridden by flags. */
export async function readSettings(context: Context, flags: Settings): Promise<Settings> {
  const settings = await readProjectFile(context);
  for (const name of SETTING_NAMES) settings[name] = flags[name] ?? settings[name];
  return settings;
}

async function readProjectFile(
  context: Context,
): Promise<{ -readonly [name in keyof Settings]: Settings[name] }> {
  const path = context.path(PROJECT_FILE);
  if (!existsSync(path)) return {};
  const { readYamlFile } = await import("../vocab/yaml/read.ts");
  const file = await readYamlFile(path, PROJECT_FILE);
  const { PROJECT_KEYS, readProject } = await import("../issuer/project.ts");
  file.allowKeys([...SETTING_NAMES, ...PROJECT_KEYS, "login", "staff_login"]);
  const project = readProject(file);
  const settings = Object.fromEntries(SETTING_NAMES.map((name) => [name, file.get(name).text()]));
  if (file.faults.length > 0) throw faultsError("invalid_configuration", "The project file", file.faults);
  const written = (name: string): YamlValue | undefined =>
    file.get(name).isWritten ? file.get(name) : undefined;
  return { ...settings, project, login: written("login"), staffLogin: written("staff_login") };
}

export function requireSetting(settings: Settings, name: SettingName): string {
  const value = settings[name];
  if (value !== undefined) return value;
  throw invalidArgument(
    `No ${name} is set. Pass --${name}, or set "${name}:" in ${PROJECT_FILE} (claimsmith init writes one).`,
  );
}

/** The model that the settings name, or the starter. */
export async function openModel(context: Context, { model }: Settings): Promise<Model> {
  const { loadModel } = await import("../vocab/load/load-model.ts");
  const { localOrBuiltIn } = await import("../vocab/load/model-path.ts");
  return loadModel(model === undefined ? undefined : localOrBuiltIn(model, context.path(".")));
}

/** The model that a flag or the project file names, for a command that can do without one. */
export async function openNamedModel(context: Context, flags: Settings): Promise<Model | undefined> {
  const settings = await readSettings(context, flags);
  return settings.model === undefined ? undefined : openModel(context, settings);
}
