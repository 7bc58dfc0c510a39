/** Who is signed in, and signing in and out. */
import type { Caller } from "../../src/access/roles.ts";
import { call, forgetToken, keepToken } from "./api.ts";
import { Refusal } from "./explain.ts";
import { words } from "./language.ts";
import { field, submit, textInput } from "./parts/controls.ts";
import { make, notice } from "./parts/dom.ts";
import { alertLine, onSubmit } from "./parts/work.ts";

export interface Session {
  readonly caller: Caller | null;
  readonly name?: string | Readonly<Record<string, string>>;
  readonly verify_only: boolean;
  readonly staff_login: boolean;
}

const ENDED_ITEM = "claimsmith session ended";

export function readSession(): Promise<Session> {
  return call<Session>("session").catch((error: unknown) => {
    if (!(error instanceof Refusal && error.code === "unauthorized")) throw error;
    forgetToken();
    sessionStorage.setItem(ENDED_ITEM, "");
    return call<Session>("session");
  });
}

/** Loading the page afresh clears every record from it. */
export function startAgain(): void {
  forgetToken();
  sessionStorage.setItem(ENDED_ITEM, "");
  location.reload();
}

/** A staff session is ended even under a token, or it would take the token's place. */
export async function signOut(): Promise<void> {
  forgetToken();
  await call("session/end", {});
  location.reload();
}

export function signInForm(
  { staff_login: hasStaffLogin }: Session,
  onSignedIn: (session: Session) => Promise<void>,
): HTMLElement {
  const { signIn: say } = words;
  const hasEnded = sessionStorage.getItem(ENDED_ITEM) !== null;
  sessionStorage.removeItem(ENDED_ITEM);
  const token = textInput({ type: "password", required: true });
  const form = make(
    "form",
    { className: "card", method: "post" },
    make("h1", {}, say.title),
    hasEnded && notice("warn", say.ended),
    hasStaffLogin && make("a", { href: "../staff/sign-in", className: "button primary" }, say.staff),
    hasStaffLogin && make("p", "divider", say.or),
    field(say.token, token, say.tokenHelp),
    alertLine(),
    submit(say.withToken, hasStaffLogin ? "" : "primary"),
  );
  onSubmit(form, async () => {
    const typed = token.value.trim();
    // A header can hold nothing else, so no token does.
    if (!/^[\x21-\x7e]+$/.test(typed)) throw new Refusal(words.problems.calls.unauthorized);
    const session = await call<Session>("session", undefined, typed);
    keepToken(typed);
    await onSignedIn(session);
  });
  return form;
}
