import { loadModel } from "../../src/vocab/load/load-model.ts";
import { folderWith } from "./files.ts";

export const META =
  "name: Test\nbase_uri: https://model.example/\nprefix: myorg\nversion: 1.0.0\nmaturity: draft\n";

/** Loads a model made of `files` (path to YAML). */
export const modelWith = (files) => loadModel(folderWith({ "_meta.yaml": META, ...files }));

/** Loads a model that adds `files` to the starter. */
export const starterWith = (files) => modelWith({ "_meta.yaml": `${META}extends: starter\n`, ...files });
