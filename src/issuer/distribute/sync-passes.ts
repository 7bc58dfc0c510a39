/** The coordinator's share of a sync: it adds up what the workers find, so that the guards see the whole. */

import type { SourcePart } from "../../registry/parts/types.ts";
import { lastCredentialId } from "../../store/credentials.ts";
import { addCounts } from "../bulk/counts.ts";
import type { OpenJob } from "../bulk/job.ts";
import type { Run } from "../bulk/run.ts";
import type { Syncing } from "../sync/diff.ts";
import { IdSet } from "../sync/id-set.ts";
import type { SyncPasses } from "../sync/passes.ts";
import { NOTHING } from "../sync/report.ts";
import { hasScopes } from "../sync/serve.ts";
import { type SentTally, Tally } from "../sync/tally.ts";
import type { Parts } from "./coordinator.ts";
import { forEach } from "./for-each.ts";

const CENSUS_IDS = 500_000;

interface PlannedPart {
  readonly part: SourcePart;
  readonly index: number;
  readonly tally: SentTally;
  /** It has rows to serve, or an earlier attempt's file to account for. */
  readonly hasWork: boolean;
}

export function distributedPasses(
  { job, parts, dispatcher, folder }: Parts,
  syncing: Syncing<OpenJob>,
  resumed: Run | undefined,
): SyncPasses {
  const { terms } = syncing.assessor;
  const planned: PlannedPart[] = [];
  return {
    async census(query) {
      const total = { own: new IdSet(), elsewhere: new IdSet(), misplaced: new IdSet() };
      const length = Math.ceil((await syncing.ledger.store.read(lastCredentialId)) / CENSUS_IDS);
      await forEach(
        Array.from({ length }, (_, index) => ({ after: index * CENSUS_IDS, last: (index + 1) * CENSUS_IDS })),
        (range) => dispatcher.ask("census", { job, query, range }),
        async (census) => {
          for (const name of ["own", "elsewhere", "misplaced"] as const) total[name].addAll(census[name]);
        },
      );
      return total;
    },

    async diff({ needsKeys, attend, onPlan }) {
      const [tally, claims, refusals] = [new Tally(), new Set<string>(), new Set<string>()];
      const common = { job, terms, needsKeys, needsSteps: onPlan !== undefined };
      const rows = await syncing.job.show((take) =>
        forEach(
          parts,
          async (part, index) => {
            const input = { ...common, part, resumed: resumed && { parent: resumed.row, index } };
            return { part, index, diff: await dispatcher.ask("diff", input, resumed) };
          },
          async ({ part, index, diff }) => {
            planned.push({
              part,
              index,
              tally: diff.tally,
              hasWork: diff.isResumed || diff.tally.pendingRows.pages.size > 0,
            });
            tally.merge(diff.tally);
            for (const path of diff.claims) claims.add(path);
            for (const digest of diff.refusals) refusals.add(digest);
            for (const attendance of diff.attendance) attend(attendance);
            await onPlan?.(diff.steps);
            for (const note of diff.notes) await take(note);
          },
        ),
      );
      return { tally, claims: [...claims], refusals, rows };
    },

    async serve(_, run) {
      const result = { ...NOTHING };
      const isScoped = await hasScopes(syncing);
      await forEach(
        planned.filter(({ hasWork }) => hasWork || isScoped),
        ({ part, index, tally }) =>
          dispatcher.ask("serve", { job, part, index, tally, terms, parent: run.row }, run),
        async ({ done, entry }) => {
          await folder.add(entry);
          addCounts(result, done);
        },
      );
      return result;
    },
  };
}
