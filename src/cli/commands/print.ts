import { PAPER_FORMATS } from "../../issuer/formats.ts";
import { PAGE_SIZES, PRINT_LAYOUTS } from "../../print/choices.ts";
import {
  certificateOption,
  issuerOption,
  keyOption,
  modelOption,
  nowOption,
  storeOption,
  urlOption,
} from "../options.ts";
import type { PrintFlags } from "../printing/run-print.ts";
import type { ReplaceFlags } from "../printing/run-replace.ts";
import type { AddCommands } from "../program.ts";

export const addPrint: AddCommands = (program, context) => {
  program
    .command("print")
    .description("lay out paper credentials as cards or certificates, and offers as letters")
    .argument("<file>", "the output of issue, sync, replace or offers")
    .requiredOption("--out <file>", "a new HTML file; more of them, and PIN sheets, go beside it")
    .choice("--layout <name>", "for credentials (default: card)", PRINT_LAYOUTS)
    .choice("--page-size <name>", "the paper in the printer (default: a4)", PAGE_SIZES)
    .option("--language <tag>", "of labels, codes and dates (default: the model's first)")
    .option("--name <text>", 'what the issuer is called (default: "name" in the project file)')
    .option("--logo <file>", "a PNG, JPEG or SVG file")
    .option("--per-file <count>", "how many go in one file (default: 1000)", Number)
    .option("--sort-by <column>", "a column of the registry, such as the village")
    .option("--source <source>", 'the registry for --sort-by (default: the one under "registries")')
    .option("--mapping <file>", "the mapping of --source")
    .option("--credential <type>", "the type whose registry --sort-by reads, where there are several")
    .option("--system <name>", "whose codes the credentials hold, if issued with --keep-codes")
    .addOptions(issuerOption, modelOption)
    .examples(
      "print cards.jsonl --out cards.html --logo logo.png --sort-by village",
      "print offers.jsonl --out letters.html --language fr",
    )
    .action(async (file: string, flags: PrintFlags) =>
      (await import("../printing/run-print.ts")).runPrint(context, file, flags),
    );
};

export const addReplace: AddCommands = (program, context) => {
  program
    .command("replace")
    .description("revoke a lost card and issue a new one, leaving the record and its wallet as they are")
    .argument("<key>", "the record key")
    .option("--credential <type>", "the card's type, where the record has several")
    .choice("--format <name>", "the card's format, where the record has several", PAPER_FORMATS)
    .option("--source <source>", 'the registry (default: the one under "registries")')
    .option("--mapping <file>", "the mapping of --source")
    .option("--reason <text>", "for the log; keep personal data out of it")
    .option("--out <file>", "write the new card to a new file, for print")
    .addOptions(issuerOption, keyOption, certificateOption, storeOption, urlOption, modelOption, nowOption)
    .examples("replace 00731 --out card.jsonl")
    .action(async (key: string, flags: ReplaceFlags) =>
      (await import("../printing/run-replace.ts")).runReplace(context, key, flags),
    );
};
