/** Buttons and the fields of forms. */
import { type Child, make } from "./dom.ts";

export type Choice = readonly [value: string, label: string];

export const button = (label: string, onclick: () => unknown, className = ""): HTMLButtonElement =>
  make("button", { type: "button", className, onclick }, label);

export const submit = (label: string, className = "primary"): HTMLButtonElement =>
  make("button", { type: "submit", className }, label);

export const textInput = (properties: Partial<HTMLInputElement> = {}): HTMLInputElement =>
  make("input", { autocomplete: "off", ...properties });

export const checkbox = (checked = false, value = ""): HTMLInputElement =>
  make("input", { type: "checkbox", checked, value });

/** The first choice stands in if the chosen one is not among them. */
export function setChoices(select: HTMLSelectElement, choices: readonly Choice[], chosen?: string): void {
  select.replaceChildren(
    ...choices.map(([value, label]) => new Option(label, value, false, value === chosen)),
  );
}

export function select(choices: readonly Choice[], chosen?: string, ariaLabel?: string): HTMLSelectElement {
  const element = make("select", { ariaLabel });
  setChoices(element, choices, chosen);
  return element;
}

let idCount = 0;
export const newId = (): string => `part-${idCount++}`;

export function field(label: string, control: HTMLElement, help?: string): HTMLElement {
  control.id = newId();
  const hint = help === undefined ? undefined : make("small", { id: newId() }, help);
  if (hint !== undefined) control.setAttribute("aria-describedby", hint.id);
  return make("div", "field", make("label", { htmlFor: control.id }, label), control, hint);
}

export const tick = (input: HTMLInputElement, label: string): HTMLElement =>
  make("label", "tick", input, make("span", {}, label));

export const folded = (summary: string, ...children: readonly Child[]): HTMLDetailsElement =>
  make("details", {}, make("summary", {}, summary), ...children);
