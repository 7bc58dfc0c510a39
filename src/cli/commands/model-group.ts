import type { AddCommands } from "../program.ts";
import { addModelBuild, addModelCheck } from "./model.ts";
import { addModelDiff } from "./model-diff.ts";
import { addModelExport } from "./model-export.ts";
import { addModelImport } from "./model-import.ts";
import { addModelMerge } from "./model-merge.ts";
import { addModelTypes } from "./model-types.ts";
import { addModelTemplate } from "./template.ts";

const SUBCOMMANDS = [
  addModelCheck,
  addModelBuild,
  addModelTemplate,
  addModelTypes,
  addModelImport,
  addModelExport,
  addModelDiff,
  addModelMerge,
];

export const addModel: AddCommands = (program, context) => {
  const model = program
    .command("model")
    .description("check, build, import and compare models")
    .examples("model check", "model build --out public");
  for (const add of SUBCOMMANDS) add(model, context);
};
