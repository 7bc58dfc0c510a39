/** How commands open a registry and hold it to the model's dataset rules. */
import { checkDataset } from "../registry/dataset/check-dataset.ts";
import type { DatasetFindings } from "../registry/dataset/findings.ts";
import type { WarningTally } from "../registry/dataset/warning-tally.ts";
import { openRegistry, type RegistryOptions } from "../registry/open-registry.ts";
import type { Registry } from "../registry/types.ts";
import { type Context, printable } from "./context.ts";
import type { DatasetFlags } from "./dataset-flags.ts";

type Reading = Pick<
  RegistryOptions,
  "source" | "model" | "concept" | "today" | "keepCodes" | "wanted" | "withDigest"
>;

/** `apply` says what becomes of the findings. Tells the registry's notices. The caller closes it. */
export async function openDataset(
  context: Context,
  flags: DatasetFlags & Pick<RegistryOptions, "mapping" | "system">,
  reading: Reading,
  apply: (registry: Registry, findings: DatasetFindings) => Registry,
): Promise<{ registry: Registry; findings: DatasetFindings }> {
  const { cwd, stdin, variables } = context.environment;
  const { source, model, concept, today } = reading;
  const opened = await openRegistry({
    ...reading,
    cwd,
    variables,
    stdin: source === "-" ? stdin : undefined,
    mapping: flags.mapping,
    system: flags.system,
  });
  try {
    const others = { sources: flags.with ?? [], mappings: flags.withMapping, system: opened.system };
    const findings = await checkDataset(opened, concept, { ...others, model, cwd, variables, today });
    const registry = apply(opened, findings);
    for (const notice of registry.notices) context.tell(`warning: ${printable(notice)}`);
    return { registry, findings };
  } catch (error) {
    await opened.close();
    throw error;
  }
}

export function tellWarnings(context: Context, warnings: WarningTally): void {
  for (const line of warnings.lines()) context.tell(`warning: ${printable(line)}`);
}
