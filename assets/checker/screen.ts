/** What the page shows. A verdict is held here and nowhere else, and only while it is on the screen. */
import type { IssuerState } from "../../src/checker/offline-verifier.ts";
import type { Verdict } from "../../src/checker/verdict.ts";
import { textIn } from "../../src/vocab/display/labels.ts";
import type { Text } from "../../src/vocab/types.ts";
import { primaryOf } from "../language-choice.ts";
import { byId, make } from "./dom.ts";
import { LANGUAGES, type Language, languageNamed, preferredLanguage, rememberLanguage } from "./language.ts";
import type { UpdateState } from "./updates.ts";
import { issuerView, verdictView } from "./views.ts";
import type { Words } from "./words/english.ts";

const VIEWS = ["home", "camera", "result"] as const;

export interface ScreenState {
  readonly language: Language;
  readonly owner: Text;
  readonly issuers: readonly IssuerState[];
  readonly view?: (typeof VIEWS)[number];
  readonly notice?: keyof Words["page"];
  readonly update?: UpdateState;
  readonly verdict?: Verdict;
}

let state: ScreenState = { language: preferredLanguage(), owner: {}, issuers: [], notice: "starting" };

export function shown(): ScreenState {
  return state;
}

/** Text that is set again would be read out again. */
function setText(element: HTMLElement, text: string | undefined): void {
  if (element.textContent !== (text ?? "")) element.textContent = text ?? "";
}

export function show(change: Partial<ScreenState>): void {
  const before = state;
  state = { ...state, ...change };
  const { language, owner, issuers, view, notice, update, verdict } = state;
  const { page } = language.words;

  document.documentElement.lang = language.tag;
  document.title = page.title;
  for (const [name, text] of Object.entries(page))
    for (const element of document.querySelectorAll<HTMLElement>(`[data-words="${name}"]`))
      setText(element, text);
  for (const button of byId("languages").querySelectorAll("button"))
    button.setAttribute("aria-pressed", String(button.lang === primaryOf(language.tag)));
  for (const name of VIEWS) byId(name).hidden = name !== view;

  setText(byId("owner"), textIn(owner, [language.tag]));
  setText(byId("notice"), notice && page[notice]);
  byId("notice").hidden = notice === undefined;
  setText(byId("update-state"), update && page[update]);
  byId<HTMLButtonElement>("update").disabled = update === "updating";
  byId("issuers").replaceChildren(...issuers.map((issuer) => issuerView(issuer, language)));
  if (verdict !== before.verdict || language !== before.language)
    byId("verdict").replaceChildren(...(verdict === undefined ? [] : verdictView(verdict, language)));
}

export function addLanguageButtons(): void {
  for (const [tag, words] of LANGUAGES) {
    const button = byId("languages").appendChild(make("button", "", words.language));
    button.lang = tag;
    button.addEventListener("click", () => {
      rememberLanguage(tag);
      show({ language: languageNamed(tag) });
    });
  }
}
