// Signing in, and showing the view that the address names.
/** @import { ModelSummary } from "../../src/server/console/schemas.ts" */
import { call, forgetToken, keepToken, keptToken } from "./api.js";
import { startAsking } from "./ask.js";
import { attempt, find, onSubmit } from "./dom.js";
import { startIssuing } from "./issue.js";
import { startRecords } from "./records.js";
import { startVerifying } from "./verify.js";

const signInForm = find("form", "sign-in");
const tokenInput = find("input", "token");
const tabs = find("nav", "tabs");
const signOut = find("button", "sign-out");

/** @type {(name: string) => void} */
function showView(name) {
  const links = [...tabs.querySelectorAll("a")];
  const current = links.find(({ hash }) => hash === name);
  if (current === undefined) return;
  for (const link of links) link.ariaCurrent = link === current ? "page" : "false";
  for (const view of find("main", "main").querySelectorAll("div")) {
    if (view.dataset.view === undefined) continue;
    view.hidden = `#${view.dataset.view}` !== name;
    if (!view.hidden) view.querySelector("h1")?.focus({ preventScroll: true });
  }
  scrollTo(0, 0);
  document.title = `${current.text} · Staff console`;
}

/** @type {(token: string) => Promise<void>} */
async function signIn(token) {
  if (!/^[\x21-\x7e]+$/.test(token)) throw new Error("A token has no spaces or accented letters.");
  /** @type {ModelSummary} */
  const model = await call("console/model", undefined, token);
  keepToken(token);
  tokenInput.value = "";
  for (const start of [startIssuing, startRecords, startAsking, startVerifying]) start(model);
  find("span", "issuer").textContent = `Issuer: ${model.issuer}`;
  signInForm.hidden = true;
  tabs.hidden = false;
  signOut.hidden = false;
  showView("#issue");
  showView(location.hash);
  addEventListener("hashchange", () => showView(location.hash || "#issue"));
}

onSubmit(signInForm, () => signIn(tokenInput.value.trim()));
signOut.addEventListener("click", () => {
  forgetToken();
  // Loading the page afresh clears every record from it.
  location.reload();
});

const kept = keptToken();
if (kept !== null) await attempt(signInForm, () => signIn(kept));
if (tabs.hidden) {
  signInForm.hidden = false;
  tokenInput.focus();
}
