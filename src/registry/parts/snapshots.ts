/** One view of each PostgreSQL database for all the workers: of the source, and of the tables that are joined to it. */
import { closingOnError } from "../../closing.ts";
import { isPostgresAddress } from "../../postgres-address.ts";
import { parseAddress, tableName } from "../../table/sql/address.ts";
import { driverError } from "../../table/sql/driver-error.ts";
import type { HeldSnapshot } from "../../table/sql/postgres.ts";
import type { Layout } from "../mapping/layout.ts";
import type { TableMapping } from "../mapping/mapping-file.ts";
import { resolveSource, type SourceOptions } from "../open-source.ts";
import type { Snapshots } from "./types.ts";

export interface HeldSnapshots {
  readonly snapshots: Snapshots;
  close(): Promise<void>;
}

function sourcesIn(source: string, { layout, joins }: TableMapping): { written: string; layout: Layout }[] {
  return [{ written: source, layout }, ...joins.flatMap((join) => sourcesIn(join.source ?? source, join))];
}

export function holdSnapshots(
  source: string,
  mapping: TableMapping,
  options: SourceOptions,
): Promise<HeldSnapshots> {
  const byDatabase = new Map<string, HeldSnapshot>();
  const snapshots = new Map<string, string>();
  async function close(): Promise<void> {
    await Promise.all([...byDatabase.values()].map((held) => held.close()));
  }
  return closingOnError({ close }, async () => {
    for (const { written, layout } of sourcesIn(source, mapping)) {
      const url = resolveSource(written, options);
      if (!isPostgresAddress(url)) continue;
      const address = parseAddress(url, "");
      const { holdSnapshot } = await import("../../table/sql/postgres.ts");
      const held =
        byDatabase.get(address.name) ??
        (await holdSnapshot(url).catch((error: unknown) => {
          throw driverError(tableName(address, layout), address.secrets, error);
        }));
      byDatabase.set(address.name, held);
      snapshots.set(written, held.id);
    }
    return { snapshots, close };
  });
}
