import { closingOnError } from "../../closing.ts";
import { openRegistry, type RegistryOptions } from "../open-registry.ts";
import type { Registry } from "../types.ts";
import { checkDataset } from "./check-dataset.ts";
import type { DatasetFindings } from "./findings.ts";
import type { NamedFile, OtherDataOptions } from "./other-data.ts";

export interface CheckedOptions extends RegistryOptions {
  /** The other data that rules match against, and its mappings. */
  readonly with?: readonly NamedFile[];
  readonly withMapping?: readonly NamedFile[];
}

export interface CheckedRegistry {
  readonly registry: Registry;
  readonly findings: DatasetFindings;
}

/** Says what becomes of the findings: `enforceFindings` or `withRowFindings`. */
export type ApplyFindings = (registry: Registry, findings: DatasetFindings) => Registry;

export function otherDataOf(options: CheckedOptions, { system }: Registry): OtherDataOptions {
  const { model, cwd, variables, today } = options;
  return { sources: options.with ?? [], mappings: options.withMapping, system, model, cwd, variables, today };
}

/** Opens a registry and holds it to the model's dataset rules. The caller closes it. */
export async function openCheckedRegistry(
  options: CheckedOptions,
  apply: ApplyFindings,
): Promise<CheckedRegistry> {
  const opened = await openRegistry(options);
  return closingOnError(opened, async () => {
    const findings = await checkDataset(opened, options.concept, otherDataOf(options, opened));
    return { registry: apply(opened, findings), findings };
  });
}
