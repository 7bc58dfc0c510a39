/** Signing in, and showing the screen that the address names. */
import { type Caller, hasRole, WORKING_ROLES } from "../../src/access/roles.ts";
import type { ModelSummary } from "../../src/server/console/schemas/model.ts";
import { call, SESSION_ENDED } from "./api.ts";
import type { Desk, Screen } from "./desk.ts";
import { showFrame, showPlainFrame } from "./frame.ts";
import { language, words } from "./language.ts";
import { fill, make, notice } from "./parts/dom.ts";
import { iconOf } from "./parts/icons.ts";
import { explanation } from "./parts/work.ts";
import { type ListedScreen, screensFor } from "./screen-list.ts";
import { readSession, type Session, signInForm, startAgain } from "./session.ts";

function showNoScreens(main: HTMLElement): void {
  fill(main, make("h1", {}, words.shell.title), notice("warn", words.shell.noScreens));
}

function openDesk(session: Session, caller: Caller, model: ModelSummary): void {
  const types = [...model.credentials, ...model.foreign_credentials];
  const desk: Desk = {
    model,
    may: (role) => hasRole(caller, [role]),
    typeLabel: (name) => types.find(({ id, key }) => name === id || name === key)?.label ?? name,
    show(name, key) {
      history.pushState(null, "", `#${screens.find((screen) => screen.name === name)?.address}`);
      showAddressed(key);
    },
  };
  const screens = screensFor(desk);
  const links = screens.map(({ name, address }) => {
    const link = make("a", { href: `#${address}` }, iconOf(name), words.screens[name]);
    // Following the link of the screen in view raises no event, and should start that screen again.
    link.addEventListener("click", () => link.hash === location.hash && showAddressed());
    return link;
  });
  const main = showFrame(session, caller, links);
  // A screen is kept, so that a half-checked upload is still there after a look at a record.
  const opened = new Map<ListedScreen, Screen>();

  function showAddressed(key?: string): void {
    const listed = screens.find(({ address }) => `#${address}` === location.hash) ?? screens[0];
    if (listed === undefined) {
      showNoScreens(main);
      return;
    }
    const screen = opened.get(listed) ?? listed.open(desk);
    opened.set(listed, screen);
    for (const [index, link] of links.entries()) link.ariaCurrent = screens[index] === listed ? "page" : null;
    const title = make("h1", { tabIndex: -1 }, screen.title ?? words.screens[listed.name]);
    fill(main, make("div", "intro", title, make("p", "lead", screen.lead)), ...screen.content);
    document.title = `${title.textContent} · ${words.shell.title}`;
    title.focus({ preventScroll: true });
    scrollTo(0, 0);
    screen.onShow?.(key);
  }

  addEventListener("hashchange", () => showAddressed());
  addEventListener(SESSION_ENDED, startAgain);
  showAddressed();
}

async function enter(session: Session): Promise<void> {
  const { caller, name } = session;
  // The frame has the button to sign out, which a refusal of the model would not.
  if (caller !== null && !hasRole(caller, WORKING_ROLES))
    return showNoScreens(showFrame(session, caller, []));
  if (caller !== null) return openDesk(session, caller, await call(`console/model?language=${language}`));
  showPlainFrame(name, signInForm(session, enter));
  document.querySelector<HTMLElement>("main :is(a, input)")?.focus();
}

document.documentElement.lang = language;
document.title = words.shell.title;
readSession()
  .then(enter)
  .catch((error: unknown) => showPlainFrame(undefined, notice("bad", ...explanation(error))));
