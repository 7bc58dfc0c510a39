/** Reads a model's folder, and those it extends, into YAML entries. */

import { createHash, type Hash } from "node:crypto";
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { ClaimsmithError, type Fault, fileError, messageOf } from "../../errors.ts";
import { packagePath } from "../../package-files.ts";
import { nearestName } from "../../suggest.ts";
import type { HandWrittenShapes, Namespace } from "../types.ts";
import { readTypedFile } from "../yaml/text-file.ts";
import { documentValue, readYaml, type YamlValue } from "../yaml/value.ts";
import { readNamespace } from "./meta.ts";
import { parsedStarterFile } from "./parsed-starter.ts";

export const STARTER_FOLDER = packagePath("credentials");

const META_FILE = "_meta.yaml";
const YAML_FILE = /\.ya?ml$/i;
const FOLDERS = ["concepts", "properties", "vocabularies", "credentials", "shapes"];

/** One folder of a model. */
export interface Layer {
  readonly namespace: Namespace;
  readonly meta: YamlValue;
  readonly concepts: readonly YamlValue[];
  readonly properties: readonly YamlValue[];
  readonly vocabularies: readonly YamlValue[];
  readonly credentials: readonly YamlValue[];
  readonly shapes: readonly HandWrittenShapes[];
  /** Of the text of its files, wherever they lie and whichever line ends they have. */
  readonly digest: string;
}

interface Reading {
  readonly faults: Fault[];
  readonly hash: Hash;
}

/** The first parent comes first, and `folder` itself last. */
export async function readLayers(folder: string, faults: Fault[], children: string[] = []): Promise<Layer[]> {
  if (!isModelFolder(folder)) {
    throw new ClaimsmithError("invalid_model", `${shown(folder)} is not a model: it has no ${META_FILE}.`);
  }
  const reading: Reading = { faults, hash: createHash("sha256") };
  const metaFile = join(folder, META_FILE);
  const metaText = await readTypedFile(metaFile, shown(metaFile));
  addText(reading.hash, metaText);
  const meta = readModelFile(metaText, metaFile, faults);
  const parents = await readParents(meta.get("extends"), folder, [...children, realpathSync(folder)]);
  const read = (name: string): Promise<YamlValue[]> =>
    readEntries(filesUnder(join(folder, name), YAML_FILE), reading);
  const layer = {
    namespace: readNamespace(
      meta,
      parents.map((parent) => parent.namespace),
    ),
    meta,
    concepts: await read("concepts"),
    properties: await read("properties"),
    vocabularies: await read("vocabularies"),
    credentials: [...(await readBesideMeta(folder, reading)), ...(await read("credentials"))],
    shapes: await readShapes(folder),
  };
  for (const { turtle } of layer.shapes) addText(reading.hash, turtle);
  return [...parents, { ...layer, digest: reading.hash.digest("base64url") }];
}

function addText(hash: Hash, text: string): void {
  hash.update(text.replaceAll("\r\n", "\n")).update("\0");
}

function isModelFolder(folder: string): boolean {
  return existsSync(join(folder, META_FILE));
}

async function readParents(setting: YamlValue, folder: string, children: string[]): Promise<Layer[]> {
  const name = setting.text();
  if (name === undefined) return [];
  const parent = name === "starter" ? STARTER_FOLDER : resolve(folder, name);
  if (!isModelFolder(parent))
    setting.fault(`"${name}" is neither "starter" nor a folder with a ${META_FILE}.`);
  else if (children.includes(realpathSync(parent))) setting.fault(`"${name}" leads back to this model.`);
  else return readLayers(parent, setting.faults, children);
  return [];
}

/** From the current folder where the file is under it, so that an editor can follow the place. */
function shown(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere === "" || fromHere.startsWith("..") || isAbsolute(fromHere) ? path : fromHere;
}

/** Leaves out hidden files, such as an editor's locks and macOS's `._` twins. */
function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith("."))
      .sort();
  } catch (error) {
    throw fileError("read", shown(folder), error);
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  } catch (error) {
    throw fileError("read", shown(path), error);
  }
}

function filesUnder(folder: string, ending: RegExp): string[] {
  if (!isFolder(folder)) return [];
  return listFolder(folder).flatMap((name) => {
    const path = join(folder, name);
    if (isFolder(path)) return filesUnder(path, ending);
    return ending.test(name) ? [path] : [];
  });
}

function readModelFile(text: string, file: string, faults: Fault[]): YamlValue {
  const parsed = file.startsWith(STARTER_FOLDER) ? parsedStarterFile(text) : undefined;
  return parsed ? documentValue(parsed, shown(file), faults) : readYaml(text, shown(file), faults);
}

async function readEntries(
  files: readonly string[],
  { faults, hash }: Reading,
  isEntry: (value: YamlValue) => boolean = () => true,
): Promise<YamlValue[]> {
  const entries: YamlValue[][] = [];
  for (const file of files) {
    try {
      const text = await readTypedFile(file, shown(file));
      const found = readModelFile(text, file, faults).items().filter(isEntry);
      if (found.length > 0) addText(hash, text);
      entries.push(found);
    } catch (error) {
      if (!(error instanceof ClaimsmithError)) throw error;
      faults.push({ file: shown(file), line: 1, message: messageOf(error) });
    }
  }
  return entries.flat();
}

/** Other files may lie there too, such as a project's settings. Only credential types have an `id`. */
async function readBesideMeta(folder: string, reading: Reading): Promise<YamlValue[]> {
  const names = listFolder(folder);
  for (const name of names) {
    const meant = isFolder(join(folder, name)) ? nearestName(name, FOLDERS) : undefined;
    if (meant !== undefined && !existsSync(join(folder, meant))) {
      const message = `This folder is not read. Did you mean "${meant}"?`;
      reading.faults.push({ file: shown(join(folder, name)), line: 1, message });
    }
  }
  const files = names.filter((name) => YAML_FILE.test(name) && name !== META_FILE);
  const isType = (entry: YamlValue): boolean =>
    entry.get("id").isWritten || entry.get("subject_concept").isWritten;
  return readEntries(
    files.map((name) => join(folder, name)),
    reading,
    isType,
  );
}

function readShapes(folder: string): Promise<HandWrittenShapes[]> {
  return Promise.all(
    filesUnder(join(folder, "shapes"), /\.ttl$/i).map(async (file) => ({
      file: shown(file),
      turtle: await readTypedFile(file, shown(file)),
    })),
  );
}
