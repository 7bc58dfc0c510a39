// Saves the starter's YAML as parsed. A file with a fault is left out, so that loading it reports the fault.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { saveParsedStarter } from "../dist/vocab/load/parsed-starter.js";
import { parseBoundedYaml } from "../dist/vocab/yaml/parse.js";
import { readTypedFile } from "../dist/vocab/yaml/text-file.js";

const documents = new Map();
for (const name of readdirSync("credentials", { recursive: true }).sort()) {
  if (!name.endsWith(".yaml")) continue;
  const text = await readTypedFile(join("credentials", name));
  const faults = [];
  const parsed = parseBoundedYaml(text, (line) => faults.push(line));
  if (faults.length === 0 && parsed.length === 1) documents.set(text, parsed[0]);
}
saveParsedStarter(documents);
