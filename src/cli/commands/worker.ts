import {
  certificateOption,
  examples,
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
    .description("sign for runs of issue --distribute, until stopped; start one for each core")
    .addHelpText("after", examples("worker --store env:STORE_URL --key issuer-key.jwk --model model"))
    .action(async (flags: CommonFlags) => {
      const { runWorker } = await import("../issuing/run-worker.ts");
      await runWorker(context, flags);
    });
  for (const option of [storeOption, keyOption, modelOption, issuerOption]) command.addOption(option());
  // The coordinator's are used. They are accepted so that a script can pass both commands one set of flags.
  for (const option of [certificateOption, urlOption]) command.addOption(option().hideHelp());
};
