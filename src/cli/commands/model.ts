import { join } from "node:path";
import type { ModelReview } from "../../authoring/compare/review.ts";
import { count } from "../../count.ts";
import { ClaimsmithError, describeFault } from "../../errors.ts";
import { replaceFile } from "../../table/replace-file.ts";
import type { Model } from "../../vocab/model.ts";
import type { Command } from "../command.ts";
import { type Context, printable } from "../context.ts";
import { jsonOption, modelOption } from "../options.ts";
import { type CommonFlags, openModel, readSettings } from "../settings.ts";
import { jsonLines } from "../wording.ts";

type BuildFlags = CommonFlags & { out: string; site?: boolean };

export function addModelCheck(model: Command, context: Context): void {
  model
    .command("check")
    .description("report every fault of a model with its file and line, and list its cycles and code gaps")
    .addOptions(modelOption, jsonOption)
    .examples("model check --model model")
    .action((flags: CommonFlags) => check(context, flags));
}

export function addModelBuild(model: Command, context: Context): void {
  model
    .command("build")
    .description("write model.json, the JSON-LD context, graph, SHACL shapes, JSON Schemas and Type Metadata")
    .requiredOption("--out <dir>", "the folder to write to")
    .option("--site", "also write a static reference site, starting at index.html")
    .addOption(modelOption())
    .examples("model build --out public", "model build --site --out public")
    .action((flags: BuildFlags) => build(context, flags));
}

async function build(context: Context, flags: BuildFlags): Promise<void> {
  const model = await openModel(context, await readSettings(context, flags));
  const { buildArtifacts } = await import("../../vocab/generate/artifacts.ts");
  const files = await buildArtifacts(model);
  if (flags.site) {
    const { buildSite } = await import("../../authoring/site/site.ts");
    for (const [name, text] of buildSite(model)) files.set(name, text);
  }
  for (const [name, text] of files)
    await replaceFile(context.path(join(flags.out, name)), text, join(flags.out, name));
  const { loadModelJson, MODEL_JSON, parseModelJson } = await import("../../vocab/load/model-json.ts");
  try {
    await loadModelJson(parseModelJson(files.get(MODEL_JSON) ?? "", MODEL_JSON));
  } catch (error) {
    if (!(error instanceof ClaimsmithError)) throw error;
    context.tell(`warning: Verifiers will need this model's folder. ${error.message}`);
  }
  const hint = flags.site ? ` Open ${join(flags.out, "index.html")} in a browser.` : "";
  context.tell(`Wrote ${count(files.size, "file")} to ${flags.out}.${hint}`);
}

async function check(context: Context, flags: CommonFlags): Promise<void> {
  let model: Model;
  try {
    model = await openModel(context, await readSettings(context, flags));
  } catch (error) {
    if (flags.json && error instanceof ClaimsmithError) {
      await context.print(error.faults.map((fault) => JSON.stringify({ level: "error", ...fault })));
    }
    throw error;
  }
  const { meta, credentials, warnings } = model.contents;
  if (flags.json)
    await context.print(warnings.map((fault) => JSON.stringify({ level: "warning", ...fault })));
  else for (const warning of warnings) context.tell(`warning: ${describeFault(warning)}`);
  const { reviewModel, withoutInheritedGaps } = await import("../../authoring/compare/review.ts");
  const review = reviewModel(model);
  const shown = flags.json ? review : await withoutInheritedGaps(model, review);
  await context.print((flags.json ? reviewAsJson : reviewAsText)(shown));
  const hidden = review.gaps.length - shown.gaps.length;
  if (hidden > 0)
    context.tell(
      `Not shown: ${count(hidden, "gap")} in the codes of the model that this one extends. --json lists all.`,
    );
  const types = count(credentials.size, "credential type");
  context.tell(`${meta.name} ${meta.version} has no faults: ${describeSizes(model)}, ${types}.`);
}

export function describeSizes({ contents: { concepts, properties, vocabularies } }: Model): string {
  return [
    count(concepts.size, "concept"),
    count(properties.size, "property", "properties"),
    count(vocabularies.size, "vocabulary", "vocabularies"),
  ].join(", ");
}

function reviewAsJson({ cycles, gaps }: ModelReview): string[] {
  const notes = [
    ...cycles.map((steps) => ({ kind: "cycle", steps })),
    ...gaps.map(({ systemCodes, ...gap }) => ({ kind: "gap", ...gap, system_codes: systemCodes })),
  ];
  return jsonLines(notes.map((note) => ({ level: "info", ...note })));
}

function reviewAsText({ cycles, gaps }: ModelReview): string[] {
  const listed = (title: string, codes: readonly string[]): string[] =>
    codes.length === 0 ? [] : [`${title} ${codes.join(", ")}`];
  const lines = cycles.map((steps) => `Reference cycle: ${steps.join(" -> ")}`);
  for (const [index, { system, vocabulary, canonical, systemCodes }] of gaps.entries()) {
    if (gaps[index - 1]?.system !== system) lines.push(`Gaps of ${system}:`);
    lines.push(
      `  ${vocabulary}: ${[...listed("nothing maps to", canonical), ...listed("no equivalent for", systemCodes)].join("; ")}`,
    );
  }
  return lines.map(printable);
}
