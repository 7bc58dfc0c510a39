/** Asking a wallet for some claims, and watching for its answer. */
import type { TypeSummary } from "../../../src/server/console/schemas/model.ts";
import type { VerificationResult } from "../../../src/verifier/result.ts";
import { call } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { Refusal } from "../explain.ts";
import { timeText, words } from "../language.ts";
import { byWhose, fullLabel } from "../parts/claims.ts";
import { checkbox, field, select, submit, tick } from "../parts/controls.ts";
import { actions, type Child, card, fill, goTo, make, note, notice } from "../parts/dom.ts";
import { qrCode } from "../parts/qr.ts";
import { verdict } from "../parts/verdict.ts";
import { alertLine, onSubmit } from "../parts/work.ts";

const POLL_MILLISECONDS = 1000;
const { ask: say } = words;

function claimChoices(claims: TypeSummary["claims"]): Child[] {
  const always = byWhose(claims.filter((claim) => claim.always_shown)).map(([whose, own]) => {
    const names = own.map((claim) => claim.name).join(", ");
    return whose === "" ? names : `${whose} (${names})`;
  });
  const groups = byWhose(claims.filter((claim) => !claim.always_shown)).map(([whose, own]) => {
    const ticks = own.map((claim) =>
      tick(Object.assign(checkbox(false, claim.path), { ariaLabel: fullLabel(claim) }), claim.name),
    );
    return make(
      "div",
      whose === "" ? {} : "person",
      whose !== "" && make("p", "whose", whose),
      make("div", "ticks", ...ticks),
    );
  });
  return [
    make("legend", {}, say.claims),
    make("div", "claims", ...groups),
    always.length > 0 && note(say.always(always.join(", "))),
  ];
}

/** What to show in place of the code, or nothing while the wallet has not answered. */
async function answerTo(desk: Desk, id: string): Promise<HTMLElement | undefined> {
  const expired = card(Object.assign(notice("warn", say.expired), { role: "alert" }));
  try {
    const { state, result } = await call<{ state: string; result?: VerificationResult }>(
      `requests/${encodeURIComponent(id)}`,
    );
    if (state === "pending") return undefined;
    return result === undefined ? expired : await verdict(desk, result);
  } catch (error) {
    if (error instanceof Refusal && error.code === "unknown_request") return expired;
    throw error;
  }
}

/** Polls until there is an answer, or until another request has taken the place of `state`. */
async function watch(desk: Desk, id: string, outcome: HTMLElement, state: HTMLElement): Promise<void> {
  while (outcome.contains(state)) {
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    const answer = await answerTo(desk, id).catch(() => "failed" as const);
    if (!outcome.contains(state)) return;
    if (answer instanceof HTMLElement) {
      fill(outcome, answer);
      goTo(outcome, "nearest");
    }
    const text = answer === "failed" ? say.retrying : say.waiting;
    if (state.textContent !== text) state.textContent = text;
  }
}

export function askScreen(desk: Desk): Screen {
  const { credentials: own, foreign_credentials: foreign, issuer } = desk.model;
  // A service that only verifies is there for other issuers' types.
  const types = issuer === undefined ? [...foreign, ...own] : [...own, ...foreign];
  const type = select(types.map(({ key, label }) => [key, label]));
  const choices = make("fieldset");
  const form = make(
    "form",
    "card",
    field(say.type, type),
    choices,
    alertLine(),
    actions(submit(words.offer.show)),
  );
  const outcome = make("div", "outcome", make("p", "placeholder", say.placeholder));
  const showClaims = (): void => fill(choices, ...claimChoices(types[type.selectedIndex]?.claims ?? []));
  type.addEventListener("change", showClaims);
  showClaims();

  onSubmit(form, async () => {
    fill(outcome);
    const claims = [...choices.querySelectorAll("input")]
      .filter(({ checked }) => checked)
      .map(({ value }) => value);
    const request = await call<{ id: string; request_uri: string; expires_at: string }>("requests", {
      credential: type.value,
      claims,
    });
    const code = await qrCode(request.request_uri);
    const state = make("p", { className: "waiting", role: "status" }, say.waiting);
    fill(
      outcome,
      make("div", "card centred", state, code, note(words.common.goodUntil(timeText(request.expires_at)))),
    );
    goTo(outcome, "nearest");
    void watch(desk, request.id, outcome, state);
  });
  return { lead: say.lead, content: [make("div", "pair", form, outcome)] };
}
