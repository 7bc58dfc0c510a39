/** How a command names a registry, and the other data that a model's rules compare it with. */

import { InvalidArgumentError } from "commander";
import type { NamedFile } from "../registry/dataset/other-data.ts";
import type { Command } from "./command.ts";

export interface DatasetFlags {
  readonly mapping?: string;
  readonly system?: string;
  readonly with?: readonly NamedFile[];
  readonly withMapping?: readonly NamedFile[];
}

function addNamedFile(text: string, earlier: readonly NamedFile[] = []): NamedFile[] {
  const [, name, file] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined || file === undefined || file === "-")
    throw new InvalidArgumentError("Write a name and a file, such as Person=people.csv.");
  return [...earlier, { name, file }];
}

export function addDatasetOptions(command: Command, operand = "<source>"): Command {
  return command
    .argument(
      operand,
      "a CSV, XLSX, ODS or JSON file, several as 'exports/*.csv', - for standard input, a database URL, or env:NAME",
    )
    .option("--mapping <file>", "which column fills which claim (default: the headers say)")
    .option("--system <system>", "whose codes the rows use")
    .option(
      "--with <name=file...>",
      "a concept's records, or a listing of files, for rules to match against",
      addNamedFile,
    )
    .option("--with-mapping <concept=file...>", "the mapping for that concept's --with files", addNamedFile);
}
