/** The starter's YAML, parsed when the package is built: parsing it took a quarter of every command's start. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { packagePath } from "../../package-files.ts";
import type { YamlNode } from "../yaml/parse.ts";

const FILE = packagePath("dist/parsed-starter.json");

/** As short lists, which keep the file small. JSON has no form for a Map. */
type Packed =
  | readonly [kind: "scalar", line: number, text: string, plain: boolean]
  | readonly [kind: "list", line: number, items: readonly Packed[]]
  | readonly [kind: "map", line: number, members: readonly (readonly [string, number, Packed])[]];

function pack(node: YamlNode): Packed {
  if (node.kind === "scalar") return [node.kind, node.line, node.text, node.plain];
  if (node.kind === "list") return [node.kind, node.line, node.items.map(pack)];
  return [
    node.kind,
    node.line,
    Array.from(node.members, ([key, member]) => [key, member.keyLine, pack(member.node)]),
  ];
}

function unpack(packed: Packed): YamlNode {
  const line = packed[1];
  if (packed[0] === "scalar") return { kind: "scalar", line, text: packed[2], plain: packed[3] };
  if (packed[0] === "list") return { kind: "list", line, items: packed[2].map(unpack) };
  const members = new Map<string, { keyLine: number; node: YamlNode }>();
  for (const member of packed[2]) members.set(member[0], { keyLine: member[1], node: unpack(member[2]) });
  return { kind: "map", line, members };
}

/** For the build. `documents` are by the text of their file. */
export function saveParsedStarter(documents: ReadonlyMap<string, YamlNode>): void {
  writeFileSync(FILE, JSON.stringify(Array.from(documents, ([text, node]) => [text, pack(node)])));
}

let packedByText: ReadonlyMap<string, Packed> | undefined;

/** It is found by its whole text, so a file that was edited after the build is not found. */
export function parsedStarterFile(text: string): YamlNode | undefined {
  packedByText ??= new Map(existsSync(FILE) ? JSON.parse(readFileSync(FILE, "utf8")) : []);
  const packed = packedByText.get(text);
  return packed && unpack(packed);
}
