import { Option } from "commander";
import { invalidArgument } from "../../errors.ts";
import { FORMATS, type Format } from "../../issuer/formats.ts";
import type { Command } from "../command.ts";
import { addDatasetOptions, type DatasetFlags } from "../dataset-flags.ts";
import {
  certificateOption,
  issuerOption,
  jsonOption,
  keyOption,
  modelOption,
  nowOption,
  numberUpTo,
  storeOption,
  urlOption,
  workersOption,
} from "../options.ts";
import type { CommonFlags } from "../settings.ts";

/** What `issue` and `sync` share. */
export interface IssuingFlags extends CommonFlags, DatasetFlags {
  readonly credential: string;
  readonly format?: Format;
  readonly out?: string;
  readonly outDir?: string;
  readonly partRows?: number;
  readonly rejects?: string;
  readonly keepCodes?: boolean;
  readonly dryRun?: boolean;
  readonly strict?: boolean;
  readonly explain?: string;
  readonly resume?: boolean;
  readonly workers?: number;
  readonly distribute?: boolean;
  readonly scope?: string;
  readonly keys?: string;
  readonly includeStopped?: boolean;
}

const parsePartRows = numberUpTo(1_000_000, "Write a number of rows from 1 to 1000000.");

/** Before any work, and in the words of the command line. */
export function checkPartFlags({
  distribute,
  outDir,
  partRows,
}: Pick<IssuingFlags, "distribute" | "outDir" | "partRows">): void {
  if (partRows !== undefined && !(distribute && outDir !== undefined))
    throw invalidArgument("--part-rows needs --distribute and --out-dir.");
}

/** For `issue` and `offers`. */
export function withRecordChoice(command: Command): Command {
  return command
    .option("--keys <file>", "only the records whose keys are in this file, one on each line")
    .option("--include-stopped", "also records that were revoked or suspended by hand");
}

/** A sync may leave its source and its type to the project file. */
export function withIssuingFlags(command: Command, { needsSource = true } = {}): Command {
  const credential = new Option("--credential <type>", "the credential type, such as EnrollmentCredential");
  return addDatasetOptions(command, needsSource ? "<source>" : "[source]")
    .addOption(credential.makeOptionMandatory(needsSource))
    .choice("--format <name>", "with paper or claim169, each credential is the text of a QR code", FORMATS)
    .option("--scope <name>", "the part of the registry that the source holds, such as a district")
    .option("--keep-codes", "sign the registry's own codes, not canonical ones")
    .option("--out <file>", "write the credentials to a new file")
    .option("--rejects <file>", "write refused rows to a new .jsonl, .csv or .xlsx file")
    .option("--dry-run", "report what would happen, and sign nothing")
    .option("--strict", "sign nothing unless every row is good")
    .option("--explain <key>", "show how one record's claims come about, and sign nothing")
    .exclusive("--resume", "go on with a run that was cut short (needs a store)", "dryRun")
    .addOption(workersOption())
    .exclusive(
      "--distribute",
      'have "claimsmith worker" processes do the job, or with --out only sign (needs PostgreSQL)',
      "workers",
    )
    .option(
      "--part-rows <count>",
      "with --distribute --out-dir: about how many rows a worker takes at a time (default: 50000)",
      parsePartRows,
    )
    .addOptions(
      issuerOption,
      keyOption,
      certificateOption,
      storeOption,
      urlOption,
      modelOption,
      nowOption,
      jsonOption,
    );
}
