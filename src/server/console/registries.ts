/** The project's `registries`, which the console's calls name by their position. */
import { resolve } from "node:path";
import { invalidArgument, ownError } from "../../errors.ts";
import { type RegistrySetting, registriesOf } from "../../issuer/project.ts";
import { readYaml } from "../../vocab/yaml/read.ts";
import { readTypedFile } from "../../vocab/yaml/text-file.ts";
import type { Core } from "../core.ts";
import type { ModelSummary } from "./schemas/model.ts";
import { checkUploadedMapping } from "./upload.ts";

/** `type` is the credential type's key. */
export type ProjectRegistry = RegistrySetting & { readonly type: string };

export function projectRegistries({ issuer, model }: Core): ProjectRegistry[] {
  return registriesOf(issuer.project).map((setting) => ({
    ...setting,
    type: model.credential(setting.type).key,
  }));
}

export function registryAt(core: Core, number: number): ProjectRegistry {
  const registry = projectRegistries(core)[number];
  if (registry === undefined) throw invalidArgument(`The project has no registry number ${number}.`);
  return registry;
}

/** It is read at each use, as a sync reads it. It never goes to the page, since it may name a database's password. */
export function mappingTextOf({ issuer }: Core, { mapping, type }: ProjectRegistry): Promise<string> {
  if (mapping === undefined) throw invalidArgument(`The registry of ${type} has no mapping.`);
  return readTypedFile(resolve(issuer.cwd, mapping), mapping);
}

/** Whose codes the registry's credentials hold, where they are not canonical. */
export async function keptSystemOf(core: Core, registry: ProjectRegistry): Promise<string | undefined> {
  const { keep_codes: keepsCodes, system, mapping } = registry;
  if (!keepsCodes) return undefined;
  if (system !== undefined || mapping === undefined) return system;
  return readYaml(await mappingTextOf(core, registry), mapping)
    .get("system")
    .text();
}

/** One that reads a database or joins other files is of no use for an upload. */
async function uploadMappingName(core: Core, registry: ProjectRegistry): Promise<string | undefined> {
  try {
    checkUploadedMapping(await mappingTextOf(core, registry));
    return registry.mapping?.split(/[/\\]/).at(-1);
  } catch (error) {
    ownError(error);
    return undefined;
  }
}

export function summariseRegistries(core: Core): Promise<ModelSummary["registries"]> {
  return Promise.all(
    projectRegistries(core).map(async (registry, number) => ({
      number,
      credential: registry.type,
      delivery: registry.delivery ?? "file",
      scope: registry.scope,
      mapping: await uploadMappingName(core, registry),
    })),
  );
}
