import { type IssuingFlags, withIssuingFlags, withRecordChoice } from "../issuing/flags.ts";
import type { AddCommands } from "../program.ts";

export const addIssue: AddCommands = (program, context) => {
  withRecordChoice(withIssuingFlags(program.command("issue")))
    .description("sign a credential for each good row of a registry")
    .exclusive(
      "--out-dir <dir>",
      "with --distribute: a new folder that the workers share, for a file from each part",
      "out",
    )
    .examples(
      "issue registry.csv --credential EnrollmentCredential --mapping mapping.yaml --out credentials.jsonl",
      "issue registry.csv --credential EnrollmentCredential --mapping mapping.yaml --explain 00731",
    )
    .action(async (source: string, flags: IssuingFlags) => {
      const { runIssue } = await import("../issuing/run-issue.ts");
      await runIssue(context, source, flags);
    });
};
