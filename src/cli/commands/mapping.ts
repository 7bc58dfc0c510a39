import { InvalidArgumentError } from "commander";
import { ClaimsmithError } from "../../errors.ts";
import { pick } from "../../pick.ts";
import type { Layout } from "../../registry/mapping/layout.ts";
import { UNSURE } from "../../registry/suggest/lines.ts";
import { printable } from "../context.ts";
import { addEntryOptions, type EntryFlags, entryOf } from "../entry-flags.ts";
import { modelOption } from "../options.ts";
import { openOutput } from "../output.ts";
import type { AddCommands } from "../program.ts";
import { type CommonFlags, openModel, readSettings } from "../settings.ts";

interface SuggestFlags extends CommonFlags, EntryFlags, Pick<Layout, (typeof LAYOUT_FLAGS)[number]> {
  readonly out?: string;
  readonly headerRow?: readonly number[];
}

const LAYOUT_FLAGS = ["encoding", "delimiter", "sheet", "table", "query", "rows"] as const;

const EXAMPLE = "mapping suggest registry.csv --credential EnrollmentCredential --out mapping.yaml";

const LAYOUT_SETTING = /`(encoding|delimiter|header_row|sheet|table|query|rows)`/g;

function rowNumbers(text: string): number[] {
  const numbers = /^[1-9]\d{0,8}(?:,[1-9]\d{0,8})?$/.test(text) ? text.split(",").map(Number) : [];
  const [first, second] = numbers;
  if (first !== undefined && (second === undefined || second === first + 1)) return numbers;
  throw new InvalidArgumentError("Write a row number, from 1, or two that follow each other, such as 1,2.");
}

/** A source's errors advise settings of a mapping. There is no mapping yet, so they are reworded as flags. */
function adviseFlags(error: unknown): never {
  if (!(error instanceof ClaimsmithError)) throw error;
  const message = error.message.replace(LAYOUT_SETTING, (_, key: string) => `--${key.replace("_", "-")}`);
  throw new ClaimsmithError(error.code, message, error);
}

export const addMapping: AddCommands = (program, context) => {
  const mapping = program.command("mapping").description("work with mapping files").examples(EXAMPLE);
  addEntryOptions(mapping.command("suggest"))
    .description("draft a mapping file from a source's headers and values")
    .argument(
      "<source>",
      "a CSV, XLSX, ODS or JSON file, several as 'exports/*.csv', - for standard input, a database URL, or env:NAME",
    )
    .option("--out <file>", "a new file for the draft (default: standard output)")
    .option("--encoding <name>", "the encoding of a text file")
    .option("--delimiter <character>", "the delimiter of a CSV file: one character, or tab")
    .option("--header-row <n>", "the header's row number, or two: 1,2", rowNumbers)
    .option("--rows <path>", "where the rows are in a JSON document")
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--table <name>", "the table of a database")
    .option("--query <sql>", "or a query on it")
    .addOption(modelOption())
    .examples(EXAMPLE)
    .action(async (source: string, flags: SuggestFlags) => {
      const { suggestMapping } = await import("../../registry/suggest/suggest-mapping.ts");
      const model = await openModel(context, await readSettings(context, flags));
      const { cwd, stdin, variables } = context.environment;
      const [headerRow, groupRow] = flags.headerRow?.toReversed() ?? [];
      const layout = { ...pick(flags, LAYOUT_FLAGS), headerRow, groupRow };
      const reading = { source, cwd, stdin, variables, layout, looksInside: true };
      const options = { ...reading, model, entry: entryOf(model, flags), now: new Date() };
      const { lines, notices } = await suggestMapping(options).catch(adviseFlags);
      const output = await openOutput(context, flags.out);
      await output.write(lines.map(printable)).finally(output.close);
      for (const notice of notices) context.tell(`warning: ${printable(notice)}`);
      const doubts = lines.filter((line) => line.includes(UNSURE)).length;
      if (doubts > 0) context.tell(`Lines marked UNSURE: ${doubts}. Check them before you issue.`);
    });
};
