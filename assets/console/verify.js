// Verifying a pasted token.
/** @import { ModelSummary } from "../../src/server/console/schemas.ts" */
import { call } from "./api.js";
import { fill, find, onSubmit } from "./dom.js";
import { verdict } from "./verdict.js";

/** A line of a downloaded credentials file will do too. @type {(pasted: string) => string} */
const tokenIn = (pasted) => /^\{.*"credential":"([^"]+)"\}$/.exec(pasted)?.[1] ?? pasted;

/** @type {() => object} */
function question() {
  return {
    presentation: tokenIn(find("textarea", "presentation").value.trim()),
    audience: find("input", "audience").value.trim() || undefined,
    nonce: find("input", "nonce").value.trim() || undefined,
    key_binding: find("input", "waive").checked ? false : undefined,
  };
}

/** @type {(model: ModelSummary) => void} */
export function startVerifying(model) {
  const form = find("form", "verify-form");
  const outcome = find("div", "verify-result");
  // A verdict must never stand beside another token than its own.
  form.addEventListener("input", () => fill(outcome));
  onSubmit(form, async () => {
    fill(outcome);
    const asked = question();
    /** @type {Parameters<typeof verdict>[1]} */
    const result = await call("verify", asked);
    if (JSON.stringify(question()) !== JSON.stringify(asked)) return;
    fill(outcome, verdict(model, result));
    if (result.checks.key_binding === "failed") find("details", "proof").open = true;
    outcome.focus();
  });
}
