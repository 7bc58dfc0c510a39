/** What the lines of the mapping form are made of. */
import type { Proposal } from "../../../src/server/console/schemas/uploads.ts";
import { type Choice, newId } from "../parts/controls.ts";
import { type Child, fill, make } from "../parts/dom.ts";

/** A line of the form, and the lines that it adds to the mapping file. */
export interface Part {
  readonly element: HTMLElement;
  lines(): string[];
  /** Called after any change to the form. */
  refresh?(): void;
}

/** JSON text is also YAML, whatever it holds. */
export const quoted = (value: string | readonly string[]): string => JSON.stringify(value);

export const setting = (name: string, value: string | undefined): string[] =>
  value ? [`${name}: ${quoted(value)}`] : [];

export const columnChoices = ({ columns }: Proposal): Choice[] => columns.map(({ name }) => [name, name]);

/** All the column's values, if it has few, without the words that count as empty. */
export function valuesIn(
  { short_lists: lists }: Proposal,
  column: string,
  empty: readonly string[],
): Proposal["short_lists"][number]["values"] | undefined {
  return lists.find((list) => list.column === column)?.values.filter(({ text }) => !empty.includes(text));
}

/** The first values of whichever column is chosen. */
export function examples({ columns }: Proposal, choice: HTMLSelectElement): HTMLElement {
  const element = make("div", "examples");
  const show = (): void => {
    const values = columns.find(({ name }) => name === choice.value)?.examples ?? [];
    fill(element, ...values.map((value) => make("code", {}, value)));
  };
  choice.addEventListener("change", show);
  show();
  return element;
}

interface Line {
  readonly name: string;
  readonly help?: string;
  readonly controls: readonly HTMLElement[];
  readonly aside?: Child;
  /** Why a person should look closely. It marks the line. */
  readonly concern?: string;
  readonly more?: Child;
}

export function formLine({ name, help, controls, aside, concern, more }: Line): HTMLElement {
  const doubt = concern === undefined ? undefined : make("p", { id: newId(), className: "doubt" }, concern);
  if (doubt !== undefined) controls[0]?.setAttribute("aria-describedby", doubt.id);
  return make(
    "div",
    doubt === undefined ? "match" : "match unsure",
    make("div", {}, make("strong", {}, name), help !== undefined && make("small", {}, help)),
    make("div", "choices", ...controls),
    make("div", {}, aside, doubt, more),
  );
}
