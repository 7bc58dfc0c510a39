import type { ClaimPath } from "../mapping/claim-paths.ts";
import { typedReader, type ValueReader, type ValueRules } from "../values/scalar-reader.ts";
import { typeReader, ValueReaders } from "../values/value-reader.ts";

/** Reads the cell that fills a claim. */
export function fieldReader({ last }: ClaimPath, rules: ValueRules): ValueReader {
  if (last.property === undefined)
    return last.name === "type" ? typeReader(last.owner) : typedReader("any", rules);
  const readers = new ValueReaders(rules);
  return last.index === undefined ? readers.whole(last.property) : readers.item(last.property);
}
