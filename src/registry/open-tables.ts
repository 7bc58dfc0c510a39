/** Opens the source, and the tables that a mapping joins to it. */
import { closingOnError } from "../closing.ts";
import { ClaimsmithError } from "../errors.ts";
import type { Table } from "../table/types.ts";
import type { Model } from "../vocab/model.ts";
import type { Concept } from "../vocab/types.ts";
import { resolvePath } from "./mapping/claim-paths.ts";
import type { Mapping } from "./mapping/mapping-file.ts";
import { meaningReader, type Narrowing, openSource, type SourceOptions } from "./open-source.ts";
import type { OpenTables } from "./read/profile.ts";
import { isRejectsTable } from "./reject-columns.ts";

export async function closeTables({
  table,
  joins,
}: Pick<OpenTables, "joins"> & { table?: Table }): Promise<void> {
  await Promise.all([table?.close(), ...joins.map(closeTables)]);
}

/** A join's `source` is found from `mappingFolder`; with none, it is another sheet or table of its parent's. */
export async function openJoins(
  options: SourceOptions & { readonly model: Model },
  mapping: Mapping,
  concept: Concept | undefined,
  mappingFolder: string,
  parent: {
    readonly columns: readonly string[];
    narrow?(position: number): Promise<Narrowing | undefined> | undefined;
  },
): Promise<OpenTables[]> {
  const joins: OpenTables[] = [];
  return closingOnError({ close: () => closeTables({ joins }) }, async () => {
    for (const [position, join] of mapping.joins.entries()) {
      const joined =
        join.source === undefined ? options : { ...options, source: join.source, cwd: mappingFolder };
      const why =
        (typeof joined.source !== "string" && "row objects hold no other tables") ||
        (joined.source === "-" && "standard input can be read only once") ||
        (join.source === undefined &&
          isRejectsTable(parent.columns) &&
          "a rejects file holds no other tables");
      if (why) {
        throw new ClaimsmithError(
          "invalid_mapping",
          `The join "${join.path.text}" needs a "source" of its own: ${why}.`,
        );
      }
      const path = concept && resolvePath(concept, join.path.text);
      const held = typeof path === "object" ? path.last.property?.concept : undefined;
      const narrowing = await parent.narrow?.(position);
      joins.push(await openTables({ ...joined, narrowing }, join, held, mappingFolder));
    }
    return joins;
  });
}

export async function openTables(
  options: SourceOptions & { readonly model: Model },
  mapping: Mapping,
  concept: Concept | undefined,
  mappingFolder: string,
): Promise<OpenTables> {
  const readByMeaning = meaningReader(options, mapping, concept, mappingFolder);
  const table = await openSource(options, mapping, concept, readByMeaning);
  const parent = {
    columns: table.columns,
    narrow: (position: number) => options.narrowing?.ofJoin(position, table),
  };
  return closingOnError(table, async () => ({
    table,
    joins: await openJoins(options, mapping, concept, mappingFolder, parent),
  }));
}
