/** Checking a credential that was scanned or pasted. */
import type { VerificationResult } from "../../../src/verifier/result.ts";
import { call } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { words } from "../language.ts";
import { checkbox, field, folded, submit, textInput, tick } from "../parts/controls.ts";
import { actions, fill, goTo, IS_PHONE, make } from "../parts/dom.ts";
import { verdict } from "../parts/verdict.ts";
import { alertLine, onSubmit } from "../parts/work.ts";

/** A line of a downloaded file of credentials will do too. */
const credentialIn = (pasted: string): string => /^\{.*"credential":"([^"]+)"\}$/.exec(pasted)?.[1] ?? pasted;

export function checkScreen(desk: Desk): Screen {
  const { check: say } = words;
  const text = make("textarea", { rows: 6, spellcheck: false, autocomplete: "off", required: true });
  const [audience, nonce, waive] = [textInput(), textInput(), checkbox()];
  const proof = folded(
    say.advanced,
    field(say.audience, audience),
    field(say.nonce, nonce),
    tick(waive, say.waive),
  );
  const camera = desk.model.has_checker && make("a", { href: "../checker/" }, say.camera);
  const form = make(
    "form",
    "card",
    field(say.field, text),
    proof,
    alertLine(),
    actions(submit(say.submit), camera),
  );
  const outcome = make("div", { className: "outcome", ariaLive: "polite" });
  const clear = (): void => fill(outcome, make("p", "placeholder", say.waiting));
  const question = (): object => ({
    presentation: credentialIn(text.value.trim()),
    audience: audience.value.trim() || undefined,
    nonce: nonce.value.trim() || undefined,
    key_binding: waive.checked ? false : undefined,
  });

  // A verdict must never stand beside another credential than its own.
  form.addEventListener("input", clear);
  // A hand scanner types the code, and then Enter.
  text.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    form.requestSubmit();
  });
  text.addEventListener("focus", () => text.select());
  onSubmit(form, async () => {
    clear();
    const asked = question();
    const shown = await verdict(desk, await call<VerificationResult>("verify", asked));
    if (JSON.stringify(question()) !== JSON.stringify(asked)) return;
    fill(outcome, shown);
    // The next scan then takes the place of this one.
    if (document.activeElement === text && !IS_PHONE) text.select();
    else goTo(outcome, "nearest");
  });
  clear();
  return {
    title: say.title,
    lead: say.lead,
    content: [make("div", "pair", form, outcome)],
    onShow: () => IS_PHONE || text.focus(),
  };
}
