import type { VerifyOptions } from "../../verifier/options.ts";
import { refused } from "../../verifier/result.ts";
import type { Context } from "../context.ts";
import { openVerifier } from "../open-verifier.ts";
import { projectStatus } from "../project-status.ts";
import { openModel, requireSetting, type Settings } from "../settings.ts";
import { parseTokenLine, type TextBatch } from "../token-input.ts";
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
  return async ({ firstLine, texts }) => {
    const printed: string[] = [];
    let valid = 0;
    for (const [offset, text] of texts.entries()) {
      const entry = parseTokenLine(text, firstLine + offset);
      if (entry === undefined) continue;
      const result =
        "token" in entry
          ? await verifier.verify(entry.token, options)
          : refused([{ code: entry.error.code, message: entry.error.message }]);
      if (result.valid) valid += 1;
      printed.push(
        flags.json
          ? JSON.stringify({ key: entry.key, ...result })
          : verificationReport(result, placeOf(entry)).join("\n"),
      );
    }
    return { text: printed.join("\n"), valid, refused: printed.length - valid };
  };
}
