import { addCodes } from "./commands/codes.ts";
import { addInit } from "./commands/init.ts";
import { addIssue, addSync } from "./commands/issue.ts";
import { addKeys } from "./commands/keys.ts";
import { addModelBuild, addModelCheck } from "./commands/model.ts";
import { addStatus } from "./commands/status.ts";
import { examples } from "./options.ts";
import type { AddCommands } from "./program.ts";

const addModel: AddCommands = (program, context) => {
  const model = program
    .command("model")
    .description("check a model, and build what is generated from it")
    .addHelpText("after", examples("model check", "model build --out public"));
  for (const add of [addModelCheck, addModelBuild]) add(model, context);
};

/** In the order that `--help` lists them. */
export const COMMANDS: readonly AddCommands[] = [
  addInit,
  addIssue,
  addSync,
  addStatus,
  addKeys,
  addModel,
  addCodes,
];
