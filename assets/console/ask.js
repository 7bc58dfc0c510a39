// Asking a wallet for a presentation, and watching for its answer.
/** @import { ModelSummary } from "../../src/server/console/schemas.ts" */
/** @import { VerificationResult } from "../../src/verifier/result.ts" */
import { call } from "./api.js";
import { announce, fill, find, make, notice, onSubmit } from "./dom.js";
import { qrCode } from "./qr.js";
import { verdict } from "./verdict.js";
import { timeText } from "./words.js";

const POLL_MILLISECONDS = 1000;
const WAITING = "Waiting for the wallet…";
const EXPIRED = "The request has expired. Show a new code.";

const typeChoice = find("select", "ask-type");
const claimChoices = find("div", "ask-claims");
const outcome = find("div", "ask-result");

/** @type {(model: ModelSummary) => void} */
function showClaims({ credentials }) {
  const claims = credentials.find(({ key }) => key === typeChoice.value)?.claims ?? [];
  const optional = claims.filter((claim) => !claim.always_shown);
  const shown = claims.filter((claim) => claim.always_shown).map(({ label }) => label);
  fill(
    claimChoices,
    ...optional.map(({ path, label }) =>
      make("label", { className: "tick" }, make("input", { type: "checkbox", value: path }), label),
    ),
  );
  find("p", "ask-shown").textContent = shown.length === 0 ? "" : `Always shared: ${shown.join(", ")}.`;
}

/**
 * Polls until there is an answer, or until another request has taken the place of `state`.
 * @type {(model: ModelSummary, id: string, state: HTMLElement) => Promise<void>}
 */
async function watch(model, id, state) {
  while (state.isConnected) {
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    /** @type {{ state: string, result?: VerificationResult } | Error} */
    const answer = await call(`requests/${encodeURIComponent(id)}`).catch((error) => error);
    if (!state.isConnected) return;
    if (answer instanceof Error || answer.state === "pending") {
      const words = answer instanceof Error ? `${answer.message} Trying again…` : WAITING;
      if (state.textContent !== words) state.textContent = words;
    } else if (answer.result === undefined) {
      fill(outcome, make("div", { className: "card" }, notice("warn", EXPIRED)));
      announce(EXPIRED);
    } else fill(outcome, verdict(model, answer.result));
  }
}

/** @type {(model: ModelSummary) => Promise<void>} */
async function ask(model) {
  fill(outcome);
  const claims = [...claimChoices.querySelectorAll("input")]
    .filter(({ checked }) => checked)
    .map(({ value }) => value);
  /** @type {{ id: string, request_uri: string, expires_at: string }} */
  const request = await call("requests", { credential: typeChoice.value, claims });
  const code = await qrCode(request.request_uri, "QR code of the request");
  const state = make("p", { className: "waiting", role: "status" }, WAITING);
  const expiry = make("p", { className: "note" }, `Good until ${timeText(request.expires_at)}.`);
  fill(outcome, make("div", { className: "card centred" }, state, code, expiry));
  announce("The QR code is shown.");
  outcome.focus();
  void watch(model, request.id, state);
}

/** @type {(model: ModelSummary) => void} */
export function startAsking(model) {
  fill(typeChoice, ...model.credentials.map(({ label, key }) => new Option(label, key)));
  typeChoice.addEventListener("change", () => showClaims(model));
  showClaims(model);
  onSubmit(find("form", "ask-form"), () => ask(model));
}
