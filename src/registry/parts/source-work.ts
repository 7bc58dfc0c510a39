/** Does the work on parts in this process, with the code of a local run's passes. */
import { tableWork } from "../../table/parts/table-work.ts";
import { headersOf } from "../open-registry.ts";
import { type KeyedRows, suspectKeys } from "../read/repeated-keys.ts";
import { BATCH_ROWS, countedKey, skipTest, tallyRows } from "../read/tally.ts";
import { checkColumns, type OpenParts } from "./open-parts.ts";
import { gatherSightings } from "./sightings.ts";
import type { SourceWork } from "./types.ts";

export function sourceWork(parts: OpenParts): SourceWork {
  const { concept, today } = parts.options;
  return {
    ...tableWork(parts.access),
    joinHeaders: async (head) => (await parts.joins(head)).map(headersOf),
    async tally({ head, slice }) {
      const { plan, joined, joinsDigest } = await parts.joined(head);
      const { columns, rows, digest } = await parts.slice(slice);
      // A range of a database is first read here, and no snapshot hides a change of its columns.
      if (slice.rows.kind === "database") checkColumns(head, { columns });
      return { tally: await tallyRows(rows(BATCH_ROWS), { plan, today }, joined), digest, joinsDigest };
    },
    async suspectKeys({ head, slice, conventions, suspects }) {
      const plan = await parts.plan(head);
      const keyOf = countedKey(plan, skipTest({ plan, conventions, today }));
      const found: KeyedRows[] = [];
      for await (const batch of suspectKeys((await parts.slice(slice)).rows(), suspects, keyOf))
        if (batch.keys.length > 0) found.push(batch);
      return found;
    },
    async reportJoins({ head, matched }) {
      const { joined } = await parts.joined(head);
      const { count, first } = await joined.orphans(matched);
      return { count, first, notices: joined.notices };
    },
    gatherSightings: async ({ part, watched }) =>
      gatherSightings(await parts.registry(part), concept, today, watched),
  };
}
