import { existsSync, readFileSync } from "node:fs";
import { count } from "../../count.ts";
import { fileStep, invalidArgument } from "../../errors.ts";
import { replaceFile } from "../../table/replace-file.ts";
import type { Command } from "../command.ts";
import type { Context } from "../context.ts";
import { modelOption } from "../options.ts";
import { type CommonFlags, openModel, readSettings } from "../settings.ts";

type TypesFlags = CommonFlags & { out?: string };

export function addModelTypes(model: Command, context: Context): void {
  model
    .command("types")
    .description("write TypeScript types of each credential's claims, for the library's issue and verify")
    .option("--out <file>", "a new file, or one that this command wrote (default: standard output)")
    .addOptions(modelOption)
    .examples("model types --out claims.d.ts")
    .action((flags: TypesFlags) => run(context, flags));
}

async function run(context: Context, flags: TypesFlags): Promise<void> {
  const { buildDeclarations, HEADER } = await import("../../authoring/export/typescript/declarations.ts");
  const model = await openModel(context, await readSettings(context, flags));
  const text = buildDeclarations(model);
  const { out = "-" } = flags;
  if (out === "-") return context.print([text.trimEnd()]);

  const path = context.path(out);
  if (existsSync(path) && !fileStep("read", out, () => readFileSync(path, "utf8")).includes(HEADER))
    throw invalidArgument(`${out} exists, and "model types" did not write it. Name another file.`);
  await replaceFile(path, text, out);
  context.tell(`Wrote the types of ${count(model.contents.credentials.size, "credential type")} to ${out}.`);
}
