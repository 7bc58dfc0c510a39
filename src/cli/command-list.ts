import { addCodes } from "./commands/codes.ts";
import { addDataset } from "./commands/dataset.ts";
import { addEval } from "./commands/eval.ts";
import { addInit } from "./commands/init.ts";
import { addInspect } from "./commands/inspect.ts";
import { addIssue, addSync } from "./commands/issue.ts";
import { addKeys } from "./commands/keys.ts";
import { addMap } from "./commands/map.ts";
import { addMapping } from "./commands/mapping.ts";
import { addModelBuild, addModelCheck } from "./commands/model.ts";
import { addModelDiff } from "./commands/model-diff.ts";
import { addModelExport } from "./commands/model-export.ts";
import { addModelImport } from "./commands/model-import.ts";
import { addModelMerge } from "./commands/model-merge.ts";
import { addOffers } from "./commands/offers.ts";
import { addPresent } from "./commands/present.ts";
import { addServe } from "./commands/serve.ts";
import { addStatus } from "./commands/status.ts";
import { addModelTemplate } from "./commands/template.ts";
import { addValidate } from "./commands/validate.ts";
import { addVerify } from "./commands/verify.ts";
import { addWorker } from "./commands/worker.ts";
import { examples } from "./options.ts";
import type { AddCommands } from "./program.ts";

const addModel: AddCommands = (program, context) => {
  const model = program
    .command("model")
    .description("check, build, import and compare models")
    .addHelpText("after", examples("model check", "model build --out public"));
  for (const add of [
    addModelCheck,
    addModelBuild,
    addModelTemplate,
    addModelImport,
    addModelExport,
    addModelDiff,
    addModelMerge,
  ])
    add(model, context);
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
  addServe,
  addOffers,
  addWorker,
  addModel,
  addCodes,
  addMap,
  addMapping,
  addValidate,
  addDataset,
  addEval,
];
