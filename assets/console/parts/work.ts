/** Running what a person asked for, and telling them if it fails. */
import { Refusal } from "../explain.ts";
import { words } from "../language.ts";
import { folded } from "./controls.ts";
import { type Child, fill, make, note } from "./dom.ts";

/** Where `attempt` reports a failure. */
export const alertLine = (): HTMLElement => make("div", { className: "notice bad", role: "alert" });

/** The service's own words, which are in English. */
export function inEnglish(summary: string, lines: readonly string[]): Child {
  return (
    lines.length > 0 &&
    folded(summary, ...lines.map((line) => make("p", { lang: "en", className: "original" }, line)))
  );
}

export function explanation(error: unknown): Child[] {
  const { message, detail } =
    error instanceof Refusal
      ? error
      : { message: words.problems.calls.internal_error, detail: String(error) };
  return [message, inEnglish(words.common.details, detail === undefined ? [] : [detail])];
}

/** Runs `work` unless `area` is already busy, and shows a failure in the area's alert. */
export async function attempt(area: HTMLElement, work: () => Promise<void>): Promise<void> {
  if (area.ariaBusy === "true") return;
  const alert = area.querySelector("[role=alert]");
  alert?.replaceChildren();
  area.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    if (alert !== null) fill(alert, ...explanation(error));
  } finally {
    area.ariaBusy = "false";
  }
}

export function onSubmit(form: HTMLFormElement, work: () => Promise<void>): void {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void attempt(form, work);
  });
}

const loads = new WeakMap<HTMLElement, object>();

/** Fills `area` with what `work` gives, or with its failure. Of several that overlap, the last to start is shown. */
export async function load(area: HTMLElement, work: () => Promise<readonly Child[]>): Promise<void> {
  const mark = {};
  loads.set(area, mark);
  if (!area.hasChildNodes()) fill(area, note(words.common.loading));
  area.ariaBusy = "true";
  const content = await work().catch((error: unknown) => {
    const alert = alertLine();
    fill(alert, ...explanation(error));
    return [alert];
  });
  if (loads.get(area) !== mark) return;
  fill(area, ...content);
  area.ariaBusy = "false";
}
