import { invalidArgument } from "../../errors.ts";
import type { SourceAccess } from "../../table/parts/types.ts";
import type { OpenMapping, RegistryOptions } from "../open-registry.ts";
import { meaningReader, resolveSource, sourceAccess } from "../open-source.ts";

/** The source as it is written, which must name something that another process can open too. */
export function sharedSource(options: RegistryOptions): string {
  const { source, open } = options;
  if (typeof source === "string" && open === undefined && resolveSource(source, options) !== "-")
    return source;
  throw invalidArgument("Workers can't read standard input or row objects. Give a file or a database.");
}

export function partAccess(options: RegistryOptions, { mapping, folder }: OpenMapping): SourceAccess {
  const { concept } = options;
  return sourceAccess(
    sharedSource(options),
    options,
    mapping,
    concept,
    meaningReader(options, mapping, concept, folder),
  );
}
