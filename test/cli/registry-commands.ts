import { readFileSync } from "node:fs";
import { join } from "node:path";
import { addMap } from "../../src/cli/commands/map.ts";
import { addMapping } from "../../src/cli/commands/mapping.ts";
import { addModelTemplate } from "../../src/cli/commands/template.ts";
import { MODEL_FILES } from "../registry/support.ts";
import { cli } from "../support/cli.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { META } from "../support/models.ts";

const commands = [
  addMap,
  addMapping,
  (program, context) => addModelTemplate(program.command("model"), context),
];
const model = folderWith({ "_meta.yaml": `${META}extends: starter\n`, ...MODEL_FILES });

export const SAMPLE = Object.fromEntries(
  ["registry.csv", "mapping.yaml"].map((name) => [name, readFileSync(join(ROOT, "examples", name))]),
);

/** A folder of `files`, and a way to run command lines in it. */
export function project(files = {}) {
  const cwd = folderWith(files);
  return {
    path: (name) => join(cwd, name),
    text: (name) => readFileSync(join(cwd, name), "utf8"),
    run: (line, options) => cli([...line.split(" "), "--model", model], { cwd, commands, ...options }),
  };
}
