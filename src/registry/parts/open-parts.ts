/** What one process keeps open of a source while it reads parts of it: the joined tables, and the last slice. */
import { isDeepStrictEqual } from "node:util";
import { ClaimsmithError } from "../../errors.ts";
import { type OpenSlice, openSlice, pinned } from "../../table/parts/open-slice.ts";
import type { Slice, SourceAccess } from "../../table/parts/types.ts";
import { enforceFindings } from "../dataset/apply-findings.ts";
import type { TablePlan } from "../mapping/plan.ts";
import { headersOf, type OpenMapping, type RegistryOptions } from "../open-registry.ts";
import { closeTables, openJoins } from "../open-tables.ts";
import { allOrphans } from "../read/join-orphans.ts";
import type { JoinedTables, OpenTables } from "../read/joined-tables.ts";
import { profileJoins } from "../read/profile.ts";
import { registryOf } from "../registry-of.ts";
import type { Registry } from "../types.ts";
import { partAccess } from "./part-access.ts";
import type { SourceHead, SourcePart } from "./types.ts";

export function joinsDiffer({ name }: SourceHead): ClaimsmithError {
  return new ClaimsmithError(
    "invalid_source",
    `A table that is joined to ${name} changed after the run began, or is not the same for every worker.`,
  );
}

export function checkColumns({ name, columns }: SourceHead, found: Pick<SourceHead, "columns">): void {
  if (!isDeepStrictEqual(found.columns, columns))
    throw new ClaimsmithError(
      "invalid_source",
      `${name}: its columns changed after the run began, or are not the same for every worker.`,
    );
}

export class OpenParts {
  readonly options: RegistryOptions;
  readonly access: SourceAccess;
  readonly #mapping: OpenMapping;
  #joins: OpenTables[] | undefined;
  #plan: TablePlan | undefined;
  #joined: JoinedTables | undefined;
  #last: { readonly slice: Slice; readonly table: OpenSlice } | undefined;

  constructor(options: RegistryOptions, mapping: OpenMapping) {
    this.options = options;
    this.access = partAccess(options, mapping);
    this.#mapping = mapping;
  }

  async joins(head: SourceHead): Promise<OpenTables[]> {
    const { mapping, folder } = this.#mapping;
    this.#joins ??= await openJoins(this.options, mapping, this.options.concept, folder, head);
    return this.#joins;
  }

  async plan(head: SourceHead): Promise<TablePlan> {
    const { name, columns } = head;
    if (this.#plan !== undefined) checkColumns(head, this.#plan);
    this.#plan ??= this.#mapping.bind({ name, columns, joins: (await this.joins(head)).map(headersOf) });
    return this.#plan;
  }

  async joined(head: SourceHead): Promise<{ plan: TablePlan; joined: JoinedTables; joinsDigest: string }> {
    const [plan, joins] = [await this.plan(head), await this.joins(head)];
    this.#joined ??= await profileJoins(plan, { joins }, { today: this.options.today, withDigest: true });
    const joinsDigest = this.#joined.digests.join();
    if (joinsDigest !== (head.joinsDigest ?? joinsDigest)) throw joinsDiffer(head);
    return { plan, joined: this.#joined, joinsDigest };
  }

  /** It stays open until the next is asked for. One that is a whole workbook or query is not read again for each task. */
  async slice(slice: Slice): Promise<OpenSlice> {
    const last = this.#last;
    // A range is always read anew. With no snapshot, that is what shows that no row has moved to another range.
    const isRange = "range" in slice.rows;
    if (last !== undefined && !isRange && isDeepStrictEqual(last.slice, slice)) return last.table;
    this.#last = undefined;
    await last?.table.close();
    const table = await openSlice(this.access, slice);
    this.#last = { slice: pinned(slice, table.digest), table };
    return table;
  }

  async registry(part: SourcePart): Promise<Registry> {
    const { head, slice, files, findings, lastRow, carried } = part;
    const { plan, joined } = await this.joined(head);
    const { rows, siblings, digest } = await this.slice(slice);
    const profile = { ...part, joins: joined.rows };
    const found = {
      profile,
      notices: [],
      orphans: allOrphans([]),
      carried,
      digest,
      lastRow,
      close: async () => {},
    };
    const registry = registryOf(plan, { rows, siblings, files, partial: head.partial }, found, this.options);
    return findings === undefined ? registry : enforceFindings(registry, findings);
  }

  async close(): Promise<void> {
    await Promise.all([
      this.#joined?.close(),
      closeTables({ table: this.#last?.table, joins: this.#joins ?? [] }),
    ]);
  }
}
