/** Skipping rows by the values of their columns, which becomes the mapping's `where`. */
import type { Proposal } from "../../../src/server/console/schemas/uploads.ts";
import { words } from "../language.ts";
import { button, checkbox, select, tick } from "../parts/controls.ts";
import { fill, make } from "../parts/dom.ts";
import { columnChoices, formLine, type Part, setting, valuesIn } from "./form-parts.ts";

const { mapping: say } = words;

interface Rule {
  readonly element: HTMLElement;
  /** True for a row that is kept. */
  formula(): string | undefined;
}

const enclosed = (text: string, mark: string): string =>
  mark + text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`).replaceAll("\n", "\\n") + mark;

function ruleFor(proposal: Proposal, position: number, proposed?: Proposal["skips"][number]): Rule {
  const column = select(
    [["", say.skipNone], ...columnChoices(proposal)],
    proposed?.column,
    say.skipColumn(position),
  );
  const ticks = make("div");
  const any = checkbox();
  let listed: HTMLInputElement[] = [];
  const ticked = (): string[] => listed.filter(({ checked }) => checked).map(({ value }) => value);

  function arrange(): void {
    for (const box of listed) box.disabled = any.checked;
    // A column with nothing ticked would skip nothing, while it seems to.
    const isIdle = column.value !== "" && !any.checked && ticked().length === 0;
    column.setCustomValidity(isIdle ? say.skipNeedsValue : "");
  }

  function offerValues(chosen?: Proposal["skips"][number]): void {
    const values = valuesIn(proposal, column.value, proposal.empty) ?? [];
    listed = values.map(({ text }) => checkbox(chosen?.values?.includes(text), text));
    any.checked = chosen === undefined ? values.length === 0 : chosen.values === undefined;
    const boxes = listed.map((box, index) => tick(box, say.skipValue(box.value, values[index]?.rows ?? 0)));
    fill(ticks, ...(column.value === "" ? [] : [...boxes, tick(any, say.skipAny)]));
    arrange();
  }

  column.addEventListener("change", () => offerValues());
  ticks.addEventListener("change", arrange);
  offerValues(proposed);
  return {
    element: make("div", {}, column, ticks),
    formula() {
      if (column.value === "") return undefined;
      const name = enclosed(column.value, "`");
      if (any.checked) return `${name} == null`;
      // Without @coalesce, a row whose cell is empty would be refused.
      return `@coalesce(${name}, '') not in [${ticked()
        .map((text) => enclosed(text, "'"))
        .join(", ")}]`;
    },
  };
}

export function skipPart(proposal: Proposal): Part {
  const { skips, ended } = proposal;
  const rules = (skips.length === 0 ? [undefined] : skips).map((skip, index) =>
    ruleFor(proposal, index + 1, skip),
  );
  const list = make("div", "choices", ...rules.map(({ element }) => element));
  const add = (): void => {
    const rule = ruleFor(proposal, rules.length + 1);
    rules.push(rule);
    list.append(rule.element);
    rule.element.querySelector("select")?.focus();
  };
  const unsettled = ended.doubt === undefined ? undefined : say.concerns.mayEnd;
  return {
    element: formLine({
      name: say.skip,
      help: say.skipHelp,
      controls: [list, button(say.skipMore, add, "link")],
      concern: skips.length > 0 ? say.concerns.skip : unsettled,
    }),
    lines: () => setting("where", rules.flatMap((rule) => rule.formula() ?? []).join(" and ")),
  };
}
