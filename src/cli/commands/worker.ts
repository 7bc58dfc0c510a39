import {
  certificateOption,
  issuerOption,
  keyOption,
  modelOption,
  storeOption,
  urlOption,
} from "../options.ts";
import type { AddCommands } from "../program.ts";
import type { CommonFlags } from "../settings.ts";

export const addWorker: AddCommands = (program, context) => {
  const command = program
    .command("worker")
    .description(
      "take jobs from issue --distribute and sync --distribute, until stopped; start one for each core",
    )
    .examples("worker --store env:STORE_URL --key issuer-key.jwk --model model")
    .action(async (flags: CommonFlags) => {
      const { runWorker } = await import("../issuing/run-worker.ts");
      await runWorker(context, flags);
    });
  command.addOptions(storeOption, keyOption, modelOption, issuerOption);
  // A worker ignores these two, and uses the coordinator's. It takes them so that both can get the same flags.
  for (const option of [certificateOption, urlOption]) command.addOption(option().hideHelp());
};
