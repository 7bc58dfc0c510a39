/** Calls of `SourceWork` as tasks for another process, and back. */
import type { PartsSetting, Snapshots, SourceAnswer, SourceTask, SourceWork } from "./types.ts";

export function remoteWork(ask: PartsSetting["ask"], snapshots: Snapshots): SourceWork {
  const remote = <Step extends keyof SourceWork>(step: Step): SourceWork[Step] =>
    (async (input: unknown) => (await ask({ step, input, snapshots })).output) as SourceWork[Step];
  return {
    profileBytes: remote("profileBytes"),
    findRows: remote("findRows"),
    checkTrailingDelimiters: remote("checkTrailingDelimiters"),
    gatherShape: remote("gatherShape"),
    findKeyRanges: remote("findKeyRanges"),
    cutSmallFile: remote("cutSmallFile"),
    openWhole: remote("openWhole"),
    joinHeaders: remote("joinHeaders"),
    tally: remote("tally"),
    suspectKeys: remote("suspectKeys"),
    reportJoins: remote("reportJoins"),
    gatherSightings: remote("gatherSightings"),
  };
}

export async function answerTask(work: SourceWork, { step, input }: SourceTask): Promise<SourceAnswer> {
  return { output: await (work[step] as (given: unknown) => Promise<unknown>)(input) };
}
