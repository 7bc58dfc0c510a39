import type { VerifyOptions } from "../../verifier/options.ts";
import { refused, type VerificationResult } from "../../verifier/result.ts";
import type { Context } from "../context.ts";
import { openVerifier } from "../open-verifier.ts";
import { projectStatus } from "../project-status.ts";
import { openModel, requireSetting, type Settings } from "../settings.ts";
import { parseTokenLine, type TextBatch, type TokenLine } from "../token-input.ts";
import { placeOf, verificationReport } from "../token-report.ts";
import type { VerifierFlags } from "../verifier-flags.ts";

/** Plain data, so that a thread can set up the same verifier. */
export interface CheckerSetup {
  readonly settings: Settings;
  readonly flags: VerifierFlags & { readonly json?: boolean };
  readonly options: VerifyOptions;
}

export interface CheckedBatch {
  /** What to print, with no closing line end. */
  readonly text: string;
  readonly valid: number;
  readonly refused: number;
}

export type CheckBatch = (batch: TextBatch) => Promise<CheckedBatch>;

export async function openBatchChecker(
  context: Context,
  { settings, flags, options }: CheckerSetup,
): Promise<CheckBatch> {
  const trustFile = requireSetting(settings, "trust");
  const model = await openModel(context, settings);
  const verifier = await openVerifier(context, model, trustFile, flags, projectStatus(context, settings));
  const check = (entry: TokenLine): Promise<VerificationResult> | VerificationResult =>
    "token" in entry
      ? verifier.verify(entry.token, options)
      : refused([{ code: entry.error.code, message: entry.error.message }]);
  return async ({ firstLine, texts }) => {
    const entries = texts.flatMap((text, offset) => parseTokenLine(text, firstLine + offset) ?? []);
    // Started together, they go through each check in turn, which keeps its code in the processor's cache.
    const results = await Promise.all(entries.map(check));
    const printed = results.map((result, index) => {
      const entry = entries[index] as TokenLine;
      return flags.json
        ? JSON.stringify({ key: entry.key, ...result })
        : verificationReport(result, placeOf(entry)).join("\n");
    });
    const valid = results.filter((result) => result.valid).length;
    return { text: printed.join("\n"), valid, refused: printed.length - valid };
  };
}
