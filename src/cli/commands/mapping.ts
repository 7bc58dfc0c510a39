import { printable } from "../context.ts";
import { addEntryOptions, type EntryFlags, entryOf } from "../entry-flags.ts";
import { examples, modelOption } from "../options.ts";
import { openOutput } from "../output.ts";
import type { AddCommands } from "../program.ts";
import { type CommonFlags, openModel, readSettings } from "../settings.ts";

interface SuggestFlags extends CommonFlags, EntryFlags {
  readonly out?: string;
  readonly encoding?: string;
  readonly sheet?: string;
  readonly table?: string;
  readonly query?: string;
}

const EXAMPLE = examples("mapping suggest registry.csv --credential EnrollmentCredential --out mapping.yaml");

export const addMapping: AddCommands = (program, context) => {
  const mapping = program
    .command("mapping")
    .description("work with mapping files")
    .addHelpText("after", EXAMPLE);
  addEntryOptions(mapping.command("suggest"))
    .description("draft a mapping file from a source's headers and values")
    .argument("<source>", "a CSV, XLSX or JSON file, - for standard input, a database URL, or env:NAME")
    .option("--out <file>", "a new file for the draft (default: standard output)")
    .option("--encoding <name>", "the encoding of a text file")
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--table <name>", "the table of a database")
    .option("--query <sql>", "or a query on it")
    .addOption(modelOption())
    .addHelpText("after", EXAMPLE)
    .action(async (source: string, flags: SuggestFlags) => {
      const { suggestMapping, UNSURE } = await import("../../registry/drafts/suggest-mapping.ts");
      const model = await openModel(context, await readSettings(context, flags));
      const { cwd, stdin, variables } = context.environment;
      const { encoding, sheet, table, query } = flags;
      const layout = { encoding, sheet, table, query };
      const { lines, notices } = await suggestMapping({
        source,
        cwd,
        stdin,
        variables,
        model,
        entry: entryOf(model, flags),
        layout,
      });
      const output = await openOutput(context, flags.out);
      await output.write(lines.map(printable)).finally(output.close);
      for (const notice of notices) context.tell(`warning: ${printable(notice)}`);
      const doubts = lines.filter((line) => line.includes(UNSURE)).length;
      if (doubts > 0) context.tell(`Lines marked UNSURE: ${doubts}. Check them before you issue.`);
    });
};
