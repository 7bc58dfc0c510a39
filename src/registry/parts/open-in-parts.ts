import { closingOnError } from "../../closing.ts";
import { invalidArgument } from "../../errors.ts";
import { invalidSource } from "../../table/refusals.ts";
import { enforceFindings } from "../dataset/apply-findings.ts";
import { type CheckedOptions, openCheckedRegistry } from "../dataset/open-checked.ts";
import type { PartedRegistry, PartsSetting } from "./types.ts";

export async function openInParts(options: CheckedOptions, { ask }: PartsSetting): Promise<PartedRegistry> {
  if (typeof options.source !== "string" || options.source === "-")
    throw invalidArgument("Workers can't read standard input or row objects. Give a file or a database.");
  const { registry } = await openCheckedRegistry({ ...options, withDigest: true }, enforceFindings);
  return closingOnError(registry, async () => {
    const { digest } = await ask({ kind: "profile" });
    if (digest !== registry.digest) throw invalidSource(registry.name, "a worker reads other rows there");
    return { registry, parts: [{ rowCount: registry.rowCount, digest }] };
  });
}
