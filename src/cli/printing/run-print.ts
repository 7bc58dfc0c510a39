import { existsSync, readdirSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { format, parse } from "node:path";
import { count } from "../../count.ts";
import { ClaimsmithError, fileError } from "../../errors.ts";
import type { PrintLine, PrintOptions } from "../../print/options.ts";
import { type PrintedSheets, printSheets } from "../../print/print-sheets.ts";
import { createPrivateFile } from "../../table/new-file.ts";
import type { Model } from "../../vocab/model.ts";
import { type Context, printable } from "../context.ts";
import { checkOutputsAreNew } from "../output.ts";
import { type CommonFlags, openModel, readSettings, type Settings } from "../settings.ts";
import { linesByGroup, linesInOrder } from "./print-lines.ts";
import type { SortFlags } from "./sort-column.ts";

export interface PrintFlags
  extends CommonFlags,
    SortFlags,
    Pick<PrintOptions, "layout" | "pageSize" | "language" | "perFile" | "system"> {
  readonly out: string;
  readonly name?: string;
  readonly logo?: string;
  readonly sortBy?: string;
}

const NOUNS = { cards: "card", certificates: "certificate", letters: "letter", pins: "PIN" };

/** cards.html, cards-2.html, and for PINs cards-pins.html, cards-pins-2.html. */
function fileName(out: string, isPins: boolean, number: number): string {
  const { dir, name, ext } = parse(out);
  return format({
    dir,
    ext,
    name: [name, ...(isPins ? ["pins"] : []), ...(number > 1 ? [number] : [])].join("-"),
  });
}

/** Sheets left by an earlier run would be printed with this one's. */
function checkNamesAreFree(context: Context, out: string): void {
  const { dir, name, ext } = parse(out);
  const folder = context.path(dir || ".");
  const isOurs = (file: string): boolean =>
    file.startsWith(name) &&
    file.endsWith(ext) &&
    /^(-pins)?(-\d+)?$/.test(file.slice(name.length, file.length - ext.length));
  checkOutputsAreNew(
    context,
    ...(existsSync(folder) ? readdirSync(folder) : []).filter(isOurs).map((base) => format({ dir, base })),
  );
}

async function linesOf(
  context: Context,
  file: string,
  model: Model,
  { project = {} }: Settings,
  flags: PrintFlags,
): Promise<AsyncIterable<PrintLine>> {
  if (flags.sortBy === undefined) return linesInOrder(context.path(file), file);
  const values = await (await import("./sort-column.ts")).readColumn(
    context,
    flags.sortBy,
    model,
    project,
    flags,
  );
  const { compare } = new Intl.Collator("en", { numeric: true });
  return linesByGroup(context.path(file), file, ({ key }) => values.get(key ?? ""), compare);
}

/** Leaves all the files or none, so that nobody hands out part of a run for the whole. */
async function writeAll(
  context: Context,
  out: string,
  documents: AsyncIterable<PrintedSheets>,
): Promise<string[]> {
  const written: { readonly name: string; readonly isPins: boolean; readonly holds: string }[] = [];
  const totals = { cards: 0, certificates: 0, letters: 0, pins: 0 };
  try {
    for await (const sheets of documents) {
      const isPins = sheets.kind === "pins";
      const name = fileName(out, isPins, written.filter((other) => other.isPins === isPins).length + 1);
      const file = await createPrivateFile(context.path(name), name);
      written.push({ name, isPins, holds: count(sheets.count, NOUNS[sheets.kind]) });
      totals[sheets.kind] += sheets.count;
      await file
        .writeFile(sheets.html)
        .finally(() => file.close())
        .catch((error: unknown) => {
          throw fileError("write", name, error);
        });
    }
  } catch (error) {
    for (const { name } of written) await rm(context.path(name), { force: true });
    throw error;
  }
  if (totals.letters > totals.pins) {
    context.tell(
      `warning: ${count(totals.letters - totals.pins, "letter has", "letters have")} no PIN, so whoever sees one can take its credential. For PINs, make the offers with --tx-code.`,
    );
  }
  return written.map(
    ({ name, holds, isPins }) =>
      `Wrote ${holds} to ${name}.${isPins ? " Send them apart from the letters." : ""}`,
  );
}

export async function runPrint(context: Context, file: string, flags: PrintFlags): Promise<void> {
  const settings = await readSettings(context, flags);
  checkNamesAreFree(context, flags.out);
  const model = await openModel(context, settings);
  const {
    layout,
    pageSize,
    language,
    perFile,
    system,
    name = settings.project?.name,
    logo: logoFile,
  } = flags;
  const logo =
    logoFile === undefined
      ? undefined
      : await readFile(context.path(logoFile)).catch((error: unknown) => {
          throw fileError("read", logoFile, error);
        });
  let refused = 0;
  const documents = printSheets(await linesOf(context, file, model, settings, flags), {
    ...{ model, layout, pageSize, language, perFile, system, name, logo, issuer: settings.issuer },
    onRefused({ code, message }, line) {
      refused += 1;
      context.markRefused();
      context.tell(`line ${"line" in line ? line.line : ""} (${code}): ${printable(message)}`);
    },
  });
  const report = await writeAll(context, flags.out, documents);
  if (report.length + refused === 0)
    throw new ClaimsmithError("invalid_source", `There is nothing to print in ${file}.`);
  for (const line of report) context.tell(printable(line));
  if (refused > 0) context.tell(`${count(refused, "line was", "lines were")} not printed.`);
  if (report.length > 0) context.tell("Print from a browser at 100%, with no margins.");
}
