import { invalidArgument } from "../../errors.ts";
import type { PresentOptions } from "../../holder/present.ts";
import type { Context } from "../context.ts";
import { jsonOption, modelOption, nowOption, passphraseOption } from "../options.ts";
import { openPathModel } from "../path-model.ts";
import type { AddCommands } from "../program.ts";
import type { CommonFlags } from "../settings.ts";

interface PresentFlags extends CommonFlags {
  readonly disclose?: readonly string[];
  readonly holderKey?: string;
  readonly audience?: string;
  readonly nonce?: string;
}

function addPaths(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").flatMap((path) => path.trim() || [])];
}

export const addPresent: AddCommands = (program, context) => {
  program
    .command("present")
    .description("make a presentation that shows only the claims you choose")
    .argument("<file>", 'a credential a line, or the output of issue ("-" for standard input)')
    .option("--disclose <paths>", "claims to show, with commas between (default: none)", addPaths)
    .option("--holder-key <file>", "the holder's private key (JWK or PEM), to bind the presentation")
    .option("--audience <id>", "who the presentation is for")
    .option("--nonce <text>", "the one-time value that the verifier gave")
    .addOptions(passphraseOption, modelOption, nowOption, jsonOption)
    .examples(
      "present credential.txt --disclose age_over_18,enrollment.program_ref",
      "present credential.txt --holder-key holder.jwk --audience https://clinic.example --nonce 8f2c41",
    )
    .action((file: string, flags: PresentFlags) => presentTokens(context, file, flags));
};

async function keyBindingOf(context: Context, flags: PresentFlags): Promise<PresentOptions["keyBinding"]> {
  const { holderKey, audience, nonce } = flags;
  if (holderKey === undefined && audience === undefined && nonce === undefined) return undefined;
  if (!holderKey || !audience || !nonce) {
    throw invalidArgument("--holder-key, --audience and --nonce go together, and none may be empty.");
  }
  const { readKey } = await import("../key-file.ts");
  const { toSigner } = await import("../../crypto/signer.ts");
  return { key: await toSigner(await readKey(context, holderKey, flags)), audience, nonce };
}

async function presentTokens(context: Context, file: string, flags: PresentFlags): Promise<void> {
  const options = {
    disclose: flags.disclose,
    model: flags.disclose && (await openPathModel(context, flags)),
    now: flags.now,
    keyBinding: await keyBindingOf(context, flags),
  };
  const { present } = await import("../../holder/present.ts");
  const { forEachToken } = await import("../token-input.ts");
  const { done, failureCodes } = await forEachToken(context, file, async (credential, { key }) => {
    const presentation = await present(credential, options);
    return [flags.json ? JSON.stringify({ key, presentation }) : presentation];
  });
  // One person may lack a claim; when nobody has it, the call is what is wrong.
  if (done === 0 && failureCodes.has("unknown_claim")) {
    throw invalidArgument("Nothing was presented. claimsmith inspect lists the paths.");
  }
}
