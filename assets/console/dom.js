// Building the page. Text from a file, a token or the model goes in only as text nodes, never as markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

/** @type {(element: Element, ...children: Child[]) => void} */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} id
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function find(tag, id) {
  const element = document.querySelector(`${tag}#${id}`);
  if (element === null) throw new Error(`The page has no ${tag} "${id}".`);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/** @type {(label: string, onclick: () => unknown, className?: string) => HTMLButtonElement} */
export const button = (label, onclick, className = "") =>
  make("button", { type: "button", className, onclick }, label);

/** @type {(tone: string, text: string) => HTMLElement} */
export const badge = (tone, text) => make("span", { className: `badge ${tone}` }, text);

/** @type {(tone: string, ...children: Child[]) => HTMLElement} */
export const notice = (tone, ...children) => make("p", { className: `notice ${tone}` }, ...children);

/** Where `attempt` reports a failure. @type {() => HTMLElement} */
export const alertLine = () => make("p", { className: "notice bad", role: "alert" });

/** Brings a step that has just appeared into view, with the focus on its heading. @type {(step: HTMLElement) => void} */
export function goTo(step) {
  step.scrollIntoView();
  step.querySelector("h2")?.focus({ preventScroll: true });
}

/** Tells a screen reader. @type {(text: string) => void} */
export function announce(text) {
  find("p", "announcer").textContent = text;
}

/**
 * Runs `work` unless `area` is already busy, and shows a failure in the area's alert.
 * @type {(area: HTMLElement, work: () => Promise<void>) => Promise<void>}
 */
export async function attempt(area, work) {
  if (area.ariaBusy === "true") return;
  const alert = area.querySelector("[role=alert]");
  alert?.replaceChildren();
  area.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    alert?.replaceChildren(error instanceof Error ? error.message : String(error));
  } finally {
    area.ariaBusy = "false";
  }
}

/** @type {(form: HTMLFormElement, work: () => Promise<void>) => void} */
export function onSubmit(form, work) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void attempt(form, work);
  });
}

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
