/** Building the page. Text from a file, a credential or the model goes in only as text nodes, never as markup. */

export type Child = Node | string | false | undefined;

/** The style sheets change their layout at the same width. */
export const IS_PHONE = matchMedia("(max-width: 44rem)").matches;

type Elements = HTMLElementTagNameMap;

/** In place of its properties, an element may be given its class alone. */
export function make<Tag extends keyof Elements>(
  tag: Tag,
  properties: Partial<Elements[Tag]> | string = {},
  ...children: readonly Child[]
): Elements[Tag] {
  const own = typeof properties === "string" ? { className: properties } : properties;
  const element = Object.assign(document.createElement(tag), own);
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: readonly Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export const card = (...children: readonly Child[]): HTMLElement => make("div", "card", ...children);
export const note = (text: string): HTMLElement => make("p", "note", text);
export const badge = (tone: string, text: string): HTMLElement => make("span", `badge ${tone}`, text);
export const actions = (...children: readonly Child[]): HTMLElement => make("div", "actions", ...children);

export const notice = (
  tone: "good" | "warn" | "bad" | "accent",
  ...children: readonly Child[]
): HTMLElement => make("div", `notice ${tone}`, ...children);

/** A title with its buttons beside it. */
export const heading = (title: HTMLElement, ...buttons: readonly Child[]): HTMLElement =>
  make("div", "heading", title, buttons.some(Boolean) && actions(...buttons));

/** A heading that `goTo` can put the focus on. */
export const title = (text: string): HTMLElement => make("h2", { tabIndex: -1 }, text);

/** Brings what has just appeared into view, with the focus on its heading. */
export function goTo(part: HTMLElement, block: ScrollLogicalPosition = "start"): void {
  part.scrollIntoView({ block });
  part.querySelector("h2")?.focus({ preventScroll: true });
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
