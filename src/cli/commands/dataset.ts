import { type Command, InvalidArgumentError, Option } from "commander";
import { isTimezone } from "../../engine/values/dates.ts";
import { type DateFormat, parseDateFormat } from "../../registry/values/date-format.ts";
import { examples, jsonOption } from "../options.ts";
import type { AddCommands } from "../program.ts";
import type { DatasetFlags } from "../run-dataset.ts";

const FORMS = "ObjTables tables in a CSV, TSV or XLSX file or a folder, or a .json or .yaml file";

function dateFormat(text: string): DateFormat {
  const format = parseDateFormat(text);
  if (format !== undefined) return format;
  throw new InvalidArgumentError("Write a day, a month and a four-digit year, such as DD/MM/YYYY.");
}

function timezone(text: string): string {
  if (isTimezone(text)) return text;
  throw new InvalidArgumentError("Write an IANA zone, such as Africa/Dakar.");
}

function separator(text: string): string {
  if (text !== "") return text;
  throw new InvalidArgumentError("Write at least one character.");
}

function addReadingOptions(command: Command): Command {
  return command
    .option("--model <dir>", "the model's folder (default: the schema table that a source carries)")
    .option("--skip-undeclared", "leave out sheets and files that have no !!ObjTables line")
    .option("--encoding <name>", "the encoding of CSV and TSV files (default: detected)")
    .option("--date-format <format>", "the order of day and month, such as DD/MM/YYYY", dateFormat)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--timezone <zone>", "the zone of times that have no offset", timezone)
    .option("--separator <text>", "what parts a list's items, where the model does not say", separator);
}

export const addDataset: AddCommands = (program, context) => {
  const convert = "dataset convert register.xlsx --out register.json";
  const diff = "dataset diff march.xlsx april.json --model model";
  const dataset = program
    .command("dataset")
    .description("convert and compare datasets of related tables")
    .addHelpText("after", examples(convert, diff));

  addReadingOptions(dataset.command("convert"))
    .description("write a dataset as flat JSON or YAML, or as a workbook")
    .argument("<source>", FORMS)
    .requiredOption("--out <file>", "a new .json, .yaml or .xlsx file")
    .addHelpText("after", examples(convert, "dataset convert tables --model model --out register.xlsx"))
    .action(async (source: string, flags: DatasetFlags & { out: string }) => {
      const { runConvert } = await import("../run-dataset.ts");
      await runConvert(context, source, flags.out, flags);
    });

  addReadingOptions(dataset.command("diff"))
    .description("compare two datasets by key, and exit with 1 if they differ")
    .argument("<first>", FORMS)
    .argument("<second>", "another, in any of those forms")
    .addOption(jsonOption())
    .addHelpText("after", examples(diff))
    .action(async (first: string, second: string, flags: DatasetFlags) => {
      const { runDiff } = await import("../run-dataset.ts");
      await runDiff(context, first, second, flags);
    });
};
