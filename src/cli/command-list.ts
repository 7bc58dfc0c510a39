import { addCodes } from "./commands/codes.ts";
import { addEval } from "./commands/eval.ts";
import { addInit } from "./commands/init.ts";
import { addInspect } from "./commands/inspect.ts";
import { addIssue, addSync } from "./commands/issue.ts";
import { addKeys } from "./commands/keys.ts";
import { addMap } from "./commands/map.ts";
import { addMapping } from "./commands/mapping.ts";
import { addModelBuild, addModelCheck } from "./commands/model.ts";
import { addPresent } from "./commands/present.ts";
import { addStatus } from "./commands/status.ts";
import { addModelTemplate } from "./commands/template.ts";
import { addVerify } from "./commands/verify.ts";
import { examples } from "./options.ts";
import type { AddCommands } from "./program.ts";

const addModel: AddCommands = (program, context) => {
  const model = program
    .command("model")
    .description("check a model, and build what is generated from it")
    .addHelpText("after", examples("model check", "model build --out public"));
  for (const add of [addModelCheck, addModelBuild, addModelTemplate]) add(model, context);
};

/** In the order that `--help` lists them. */
export const COMMANDS: readonly AddCommands[] = [
  addInit,
  addIssue,
  addPresent,
  addVerify,
  addInspect,
  addSync,
  addStatus,
  addKeys,
  addModel,
  addCodes,
  addMap,
  addMapping,
  addEval,
];
