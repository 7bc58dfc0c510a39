/** The result of a check: the verdict, what the credential says of whom, and each thing that was checked. */
import type { Problem } from "../../../src/errors.ts";
import type { ShownClaims } from "../../../src/server/console/schemas/model.ts";
import type { VerificationResult } from "../../../src/verifier/result.ts";
import { call } from "../api.ts";
import type { Desk } from "../desk.ts";
import { sentenceFor, toldAs } from "../explain.ts";
import { language, wordFor, words } from "../language.ts";
import { claimList, fullLabel, lines } from "./claims.ts";
import { folded } from "./controls.ts";
import { badge, type Child, card, make, notice, title } from "./dom.ts";
import { table } from "./table.ts";
import { inEnglish } from "./work.ts";

const { check, problems } = words;
const OUTCOME_TONES = { passed: "good", failed: "bad", skipped: "plain" };
/** These are no fault of the credential. To call it refused could cost someone a benefit. */
const DOUBTS = ["status_unavailable", "unsupported_check", "key_binding_required", "wallet_error"];
/** The notice that anyone could show a copy says these. */
const TOLD_OTHERWISE = ["bearer_credential", "paper_credential"];

function headline({ valid, errors }: VerificationResult): [tone: string, word: string] {
  if (valid) return ["good", check.accepted];
  const isDoubt =
    errors.length > 0 && errors.every(({ code }) => DOUBTS.includes(toldAs("credentials", code)));
  return isDoubt ? ["warn", check.unconfirmed] : ["bad", check.refused];
}

function problemNotice(tone: "bad" | "warn", found: readonly Problem[], otherwise: string): Child {
  const sentences = new Set(found.map(({ code }) => sentenceFor("credentials", code, otherwise)));
  const originals = found.map(({ path, message, code }) => [path, message, `[${code}]`].join(" ").trim());
  return (
    found.length > 0 && notice(tone, [...sentences].join(" "), inEnglish(words.common.details, originals))
  );
}

function codeTable({ mappings }: VerificationResult, shown?: ShownClaims): Child {
  const rows = mappings.map(({ path, system, from, to }) => {
    const claim = shown?.lines.find((line) => `${path}.`.startsWith(`${line.path}.`));
    return [claim ? fullLabel(claim) : path, system, String(from), String(to ?? check.noEquivalent)];
  });
  return rows.length > 0 && folded(check.codes, table(check.codes, Object.values(check.codeColumns), rows));
}

export async function verdict(desk: Desk, result: VerificationResult): Promise<HTMLElement> {
  const { valid, type, issuer, claims, payload, mappings, checks, errors, warnings } = result;
  const shown =
    claims && (await call<ShownClaims>("console/claims", { language, vct: payload?.vct, claims, mappings }));
  const [tone, word] = headline(result);
  const ownName = issuer === desk.model.issuer ? desk.model.service_name : undefined;
  const outcomes = Object.entries<keyof typeof OUTCOME_TONES>({ ...checks });
  return card(
    make(
      "div",
      `verdict ${tone}`,
      title(word),
      type !== undefined && make("p", {}, make("strong", {}, shown?.label ?? desk.typeLabel(type))),
      issuer !== undefined && make("p", {}, check.issuedBy(ownName ?? result.issuer_name ?? issuer)),
    ),
    problemNotice(tone === "bad" ? "bad" : "warn", errors, problems.credentials.invalid_claim),
    valid && checks.key_binding !== "passed" && notice("warn", check.copyable),
    problemNotice(
      "warn",
      warnings.filter(({ code }) => !TOLD_OTHERWISE.includes(code)),
      problems.otherWarning,
    ),
    shown && shown.lines.length > 0 && make("div", {}, make("h3", {}, check.says), claimList(shown.lines)),
    make(
      "div",
      {},
      make("h3", {}, check.checks),
      lines(
        outcomes.map(([name, outcome]) => [
          wordFor(check.checkNames, name) ?? name,
          badge(OUTCOME_TONES[outcome], check.outcomes[outcome]),
        ]),
      ),
    ),
    codeTable(result, shown),
  );
}
