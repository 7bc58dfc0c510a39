import type { DoctorFlags } from "../doctor/examine-project.ts";
import {
  certificateOption,
  issuerOption,
  jsonOption,
  keyOption,
  modelOption,
  nowOption,
  storeOption,
  urlOption,
} from "../options.ts";
import type { AddCommands } from "../program.ts";

export const addDoctor: AddCommands = (program, context) => {
  program
    .command("doctor")
    .description("check that a project is fit to go live, and say how to mend what is not")
    .option("--published <dir>", 'check the lists in the folder that "status publish" wrote, and fetch none')
    .option("--offline", "do not fetch the published lists")
    .option("--trust <file>", "the trust file")
    .addOptions(
      issuerOption,
      keyOption,
      certificateOption,
      storeOption,
      urlOption,
      modelOption,
      nowOption,
      jsonOption,
    )
    .examples("doctor", "doctor --published public --json")
    .action(async (flags: DoctorFlags) =>
      (await import("../doctor/run-doctor.ts")).runDoctor(context, flags),
    );
};
