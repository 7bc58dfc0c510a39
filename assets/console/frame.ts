/** What stands round the screens: the name of the service, the menu, the language and who is signed in. */
import type { Caller } from "../../src/access/roles.ts";
import { textIn } from "../../src/vocab/display/labels.ts";
import { language, primary, switchLanguage, words } from "./language.ts";
import { splitActor } from "./parts/actor.ts";
import { button, select } from "./parts/controls.ts";
import { type Child, fill, make } from "./parts/dom.ts";
import { alertLine, attempt } from "./parts/work.ts";
import { type Session, signOut } from "./session.ts";
import { LANGUAGES } from "./words/languages.ts";

const { shell } = words;

function brand(name: Session["name"]): HTMLElement {
  const own = typeof name === "object" ? textIn(name, [language]) : name;
  return make(
    "div",
    "brand",
    make("img", { src: "icon.svg", alt: "", width: 36, height: 36 }),
    make(
      "div",
      {},
      make("strong", {}, own ?? shell.title),
      own !== undefined && make("small", {}, shell.title),
    ),
  );
}

function languageSwitch(): HTMLElement {
  const choice = select(
    [...LANGUAGES].map(([tag, own]) => [tag, own.language]),
    primary,
    shell.chooseLanguage,
  );
  for (const option of choice.options) option.lang = option.value;
  choice.addEventListener("change", () => switchLanguage(choice.value));
  return choice;
}

/** For signing in, and for a failure to start. */
export function showPlainFrame(name: Session["name"], content: Child): void {
  document.body.className = "plain-frame";
  fill(document.body, make("header", {}, brand(name), languageSwitch()), make("main", {}, content));
}

function account({ actor, roles }: Caller, hasReference: boolean): HTMLElement {
  const element: HTMLElement = make(
    "div",
    "account",
    hasReference && make("a", { href: "../", target: "_blank", rel: "noopener" }, shell.reference),
    make(
      "p",
      {},
      make("strong", {}, splitActor(actor).shown),
      make("small", {}, roles.map((role) => words.roles[role]).join(", ")),
    ),
    languageSwitch(),
    button(shell.signOut, () => attempt(element, signOut), "small"),
    alertLine(),
  );
  return element;
}

/** Gives the place for the screens. On a phone the menu is folded away, and folds again once a link is followed. */
export function showFrame(session: Session, caller: Caller, links: readonly HTMLElement[]): HTMLElement {
  const main = make("main", { tabIndex: -1 });
  const toggle = button(shell.menu, () => unfold(toggle.ariaExpanded !== "true"), "menu-toggle small");
  const unfold = (isOpen: boolean): void => {
    toggle.ariaExpanded = String(isOpen);
  };
  unfold(false);
  const menu = make("nav", { ariaLabel: shell.menu, onclick: () => unfold(false) }, ...links);
  const skip = button(shell.skip, () => main.focus(), "skip");
  const side = make("div", "menu", menu, account(caller, !session.verify_only));
  document.body.className = "desk";
  fill(document.body, make("header", {}, skip, brand(session.name), toggle, side), main);
  return main;
}
