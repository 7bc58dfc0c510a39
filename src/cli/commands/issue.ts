import { type IssuingFlags, withIssuingFlags } from "../issuing/flags.ts";
import type { SyncFlags } from "../issuing/run-sync.ts";
import { examples, parseDuration } from "../options.ts";
import type { AddCommands } from "../program.ts";

export const addIssue: AddCommands = (program, context) => {
  withIssuingFlags(program.command("issue").description("sign a credential for each good row of a registry"))
    .addHelpText(
      "after",
      examples(
        "issue registry.csv --credential EnrollmentCredential --mapping mapping.yaml --out credentials.jsonl",
        "issue registry.csv --credential EnrollmentCredential --mapping mapping.yaml --explain 00731",
      ),
    )
    .action(async (source: string, flags: IssuingFlags) => {
      const { runIssue } = await import("../issuing/run-issue.ts");
      await runIssue(context, source, flags);
    });
};

export const addSync: AddCommands = (program, context) => {
  withIssuingFlags(
    program
      .command("sync")
      .description("issue, reissue and revoke until the live credentials match the registry"),
  )
    .option("--force", "go on though over a tenth of the live credentials are withdrawn, or a claim is lost")
    .option(
      "--renew-within <duration>",
      "renew what expires this soon (default: the last tenth of its life)",
      parseDuration,
    )
    .addHelpText(
      "after",
      examples("sync registry.csv --credential EnrollmentCredential --mapping mapping.yaml --dry-run"),
    )
    .action(async (source: string, flags: SyncFlags) => {
      const { runSync } = await import("../issuing/run-sync.ts");
      await runSync(context, source, flags);
    });
};
