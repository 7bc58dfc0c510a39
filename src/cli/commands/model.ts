import { join } from "node:path";
import type { Command } from "commander";
import { ClaimsmithError, describeFault } from "../../errors.ts";
import type { Model } from "../../vocab/model.ts";
import type { Context } from "../context.ts";
import { examples, jsonOption, modelOption } from "../options.ts";
import { replaceFile } from "../replace-file.ts";
import { type CommonFlags, openModel, readSettings } from "../settings.ts";
import { count } from "../wording.ts";

export function addModelCheck(model: Command, context: Context): void {
  model
    .command("check")
    .description("report every fault of a model, with its file and line")
    .addOption(modelOption())
    .addOption(jsonOption())
    .addHelpText("after", examples("model check --model model"))
    .action((flags: CommonFlags) => check(context, flags));
}

export function addModelBuild(model: Command, context: Context): void {
  model
    .command("build")
    .description("write the JSON-LD context, graph, SHACL shapes, JSON Schemas and Type Metadata")
    .requiredOption("--out <dir>", "the folder to write to")
    .addOption(modelOption())
    .addHelpText("after", examples("model build --out public"))
    .action(async (flags: CommonFlags & { out: string }) => {
      const { buildArtifacts } = await import("../../vocab/generate/artifacts.ts");
      const artifacts = await buildArtifacts(await openModel(context, await readSettings(context, flags)));
      for (const [name, text] of artifacts) await replaceFile(context, join(flags.out, name), text);
      context.tell(`Wrote ${count(artifacts.size, "file")} to ${flags.out}.`);
    });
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
  const { meta, concepts, properties, vocabularies, credentials, warnings } = model.contents;
  if (flags.json)
    await context.print(warnings.map((fault) => JSON.stringify({ level: "warning", ...fault })));
  else for (const warning of warnings) context.tell(`warning: ${describeFault(warning)}`);
  const sizes = [
    count(concepts.size, "concept"),
    count(properties.size, "property", "properties"),
    count(vocabularies.size, "vocabulary", "vocabularies"),
    count(credentials.size, "credential type"),
  ];
  context.tell(`${meta.name} ${meta.version} has no faults: ${sizes.join(", ")}.`);
}
