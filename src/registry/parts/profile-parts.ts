/** The first pass, made by workers a slice at a time, and merged. */
import { createHash } from "node:crypto";
import { inOrder } from "../../table/parts/in-order.ts";
import { pinned } from "../../table/parts/open-slice.ts";
import type { CutTable, Slice } from "../../table/parts/types.ts";
import type { TablePlan } from "../mapping/plan.ts";
import { commonHashes, findRepeatedKeys, type KeyedRows, repeatedHashes } from "../read/repeated-keys.ts";
import { type Tally, TallySum, type Totals } from "../read/tally.ts";
import { joinsDiffer } from "./open-parts.ts";
import type { Snapshots, SourceHead, SourcePart, SourceWork } from "./types.ts";

interface CountedSlice extends Pick<Tally, "rowCount" | "lastRow" | "hashes"> {
  readonly slice: Slice;
  readonly digest: string;
}

export interface PartsProfile {
  readonly head: SourceHead;
  readonly totals: Totals;
  /** With no findings yet. */
  readonly parts: readonly SourcePart[];
  /** Of the contents, the joined tables and the cuts. */
  readonly digest: string;
}

async function tallySlices(
  { name, columns, partial, slices }: CutTable,
  plan: TablePlan,
  work: SourceWork,
): Promise<{ head: SourceHead; totals: Totals; counted: CountedSlice[] }> {
  const head = { name, columns, partial };
  const sum = new TallySum(plan);
  const counted: CountedSlice[] = [];
  let joinsDigest: string | undefined;
  const answers = inOrder(slices, async (slice) => ({ slice, ...(await work.tally({ head, slice })) }));
  for await (const { slice, tally, digest, ...seen } of answers) {
    joinsDigest ??= seen.joinsDigest;
    if (seen.joinsDigest !== joinsDigest) throw joinsDiffer(head);
    sum.add(tally);
    const { rowCount, lastRow, hashes } = tally;
    counted.push({ slice: pinned(slice, digest), digest, rowCount, lastRow, hashes });
  }
  return { head: { ...head, joinsDigest }, totals: sum.totals(), counted };
}

/** Only the slices that hold a suspect are read again. */
function repeatedKeysIn(
  counted: readonly CountedSlice[],
  head: SourceHead,
  { conventions, lastRow }: Totals,
  work: SourceWork,
): Promise<Uint32Array> {
  const allSuspects = repeatedHashes(counted.map(({ hashes }) => hashes));
  async function* found(): AsyncGenerator<KeyedRows> {
    const answers = inOrder(counted, async ({ slice, hashes }) => {
      const suspects = commonHashes(hashes, allSuspects);
      return suspects.length === 0 ? [] : work.suspectKeys({ head, slice, conventions, suspects });
    });
    for await (const batches of answers) yield* batches;
  }
  return findRepeatedKeys(found(), allSuspects, lastRow?.number ?? 0);
}

export async function profileParts(
  cut: CutTable,
  plan: TablePlan,
  work: SourceWork,
  snapshots: Snapshots,
): Promise<PartsProfile> {
  const { head, totals, counted } = await tallySlices(cut, plan, work);
  const repeated = await repeatedKeysIn(counted, head, totals, work);
  const { conventions, carried } = totals;
  let lastNumber = 0;
  const parts = counted.map(({ slice, rowCount, lastRow }): SourcePart => {
    const rowsBefore = lastNumber;
    lastNumber = lastRow?.number ?? lastNumber;
    const own = repeated.slice(rowsBefore, lastNumber + 1).fill(0, 0, 1);
    const repeatedKeys = own.some((other) => other > 0) ? own : new Uint32Array();
    return { head, snapshots, slice, rowCount, lastRow, conventions, carried, rowsBefore, repeatedKeys };
  });
  const contents = counted.map(({ slice, digest, rowCount }) => [digest, rowCount, slice.offset]);
  const digest = createHash("sha256")
    .update(JSON.stringify([head.columns, head.joinsDigest, contents]))
    .digest("base64url");
  return { head, totals, parts, digest };
}
