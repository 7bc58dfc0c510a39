import { Option } from "commander";
import { ClaimsmithError } from "../../errors.ts";
import type { VerifyOptions } from "../../verifier/options.ts";
import { refused, type VerificationResult } from "../../verifier/result.ts";
import type { Context } from "../context.ts";
import { examples, jsonOption, modelOption, nowOption, storeOption } from "../options.ts";
import type { AddCommands } from "../program.ts";
import { projectStatus } from "../project-status.ts";
import { type CommonFlags, openModel, readSettings, requireSetting } from "../settings.ts";
import { type VerifierFlags, verifierOptions } from "../verifier-flags.ts";

interface VerifyFlags extends CommonFlags, VerifierFlags {
  readonly audience?: string;
  readonly nonce?: string;
  readonly keyBinding: boolean;
}

export const addVerify: AddCommands = (program, context) => {
  const command = program
    .command("verify")
    .description("check credentials or presentations, and give their claims in canonical codes")
    .argument("<file>", 'a token a line, or the output of issue ("-" for standard input)')
    .option("--audience <id>", "who the presentation must be for; needs --nonce")
    .option("--nonce <text>", "the one-time value that the holder must have signed")
    .addOption(
      new Option("--no-key-binding", "do not ask for proof of the holder's key").conflicts([
        "audience",
        "nonce",
      ]),
    );
  for (const option of [...verifierOptions(), storeOption(), modelOption(), nowOption(), jsonOption()])
    command.addOption(option);
  command
    .addHelpText(
      "after",
      examples(
        "verify presentation.txt --trust trust.yaml --audience https://clinic.example --nonce 8f2c41",
        "verify credentials.jsonl --trust trust.yaml --no-key-binding --to dhis2 --json",
      ),
    )
    .action((file: string, flags: VerifyFlags) => runVerify(context, file, flags));
};

function keyBindingOf({ keyBinding, audience, nonce }: VerifyFlags): VerifyOptions["keyBinding"] {
  if (!keyBinding) return false;
  if (audience === undefined && nonce === undefined) return undefined;
  if (audience && nonce) return { audience, nonce };
  throw new ClaimsmithError(
    "invalid_argument",
    "--audience and --nonce go together, and neither may be empty.",
  );
}

async function runVerify(context: Context, file: string, flags: VerifyFlags): Promise<void> {
  const options = { keyBinding: keyBindingOf(flags) };
  const settings = await readSettings(context, flags);
  const trustFile = requireSetting(settings, "trust");
  const [model, { openVerifier }] = await Promise.all([
    openModel(context, settings),
    import("../open-verifier.ts"),
  ]);
  const { ownStatus, close } = projectStatus(context, settings);
  try {
    const verifier = await openVerifier(context, model, trustFile, flags, ownStatus);
    await verifyTokens(context, file, flags, (token) => verifier.verify(token, options));
  } finally {
    await close();
  }
}

async function verifyTokens(
  context: Context,
  file: string,
  flags: VerifyFlags,
  verify: (token: string) => Promise<VerificationResult>,
): Promise<void> {
  const [{ readTokens }, { placeOf, verificationReport }] = await Promise.all([
    import("../token-input.ts"),
    import("../token-report.ts"),
  ]);
  const counts = { valid: 0, refused: 0 };
  for await (const batch of readTokens(context, file)) {
    const printed: string[][] = [];
    for (const entry of batch) {
      const result =
        "token" in entry
          ? await verify(entry.token)
          : refused([{ code: entry.error.code, message: entry.error.message }]);
      counts[result.valid ? "valid" : "refused"] += 1;
      printed.push(
        flags.json
          ? [JSON.stringify({ key: entry.key, ...result })]
          : verificationReport(result, placeOf(entry)),
      );
    }
    await context.print(printed.flat());
  }
  if (counts.refused > 0) context.markRefused();
  const total = counts.valid + counts.refused;
  if (total > 1) context.tell(`${total} checked: ${counts.valid} valid, ${counts.refused} refused.`);
}
