/** The proposed mapping as a form, and the form as the text of a mapping file. */
import type { ModelSummary } from "../../../src/server/console/schemas/model.ts";
import type { Proposal } from "../../../src/server/console/schemas/uploads.ts";
import { words } from "../language.ts";
import { byWhose } from "../parts/claims.ts";
import { type Choice, checkbox, select, tick } from "../parts/controls.ts";
import { make, note } from "../parts/dom.ts";
import { fieldPart } from "./field-part.ts";
import { columnChoices, examples, formLine, type Part, quoted, setting } from "./form-parts.ts";
import { skipPart } from "./skip-rules.ts";

export type Layout = { readonly sheet?: string; readonly encoding?: string };

const { mapping: say } = words;
const KEY_PARTS = 3;

function keyPart(proposal: Proposal): Part {
  const { key, key_columns: proposed } = proposal;
  const first = select([["", say.none], ...columnChoices(proposal)], proposed[0], say.key);
  const further = Array.from({ length: Math.max(KEY_PARTS, proposed.length) - 1 }, (_, index) =>
    select([["", say.noFurther], ...columnChoices(proposal)], proposed[index + 1], say.keyPart(index + 2)),
  );
  const controls = [first, ...further];
  return {
    element: formLine({
      name: say.key,
      help: say.keyHelp,
      controls,
      aside: examples(proposal, first),
      concern: key.doubt && say.concerns.key,
    }),
    refresh() {
      for (const [index, choice] of further.entries()) {
        choice.hidden = controls[index]?.value === "";
        if (choice.hidden) choice.value = "";
      }
    },
    lines() {
      const columns = controls.map(({ value }) => value).filter(Boolean);
      return columns.length > 1 ? [`key: ${quoted(columns)}`] : setting("key", columns[0]);
    },
  };
}

function systemPart(
  { system: { value, doubt } }: Proposal,
  { systems, default_system: usual }: ModelSummary,
): Part {
  const choices = systems.map((name): Choice => [name, name]);
  const system = select(
    usual === undefined ? [["", say.standardCodes], ...choices] : choices,
    usual ?? value,
    say.system,
  );
  const disagrees = usual !== undefined && value !== undefined && value !== usual;
  const concern = disagrees || doubt !== undefined ? say.concerns.system : undefined;
  return {
    element: formLine({ name: say.system, help: say.systemHelp, controls: [system], concern }),
    lines: () => setting("system", system.value),
  };
}

function emptyPart(proposal: Proposal): Part & { ticked(): string[] } {
  const boxes = proposal.empty.map((word) => checkbox(true, word));
  const ticked = (): string[] => boxes.filter(({ checked }) => checked).map(({ value }) => value);
  const controls = [make("div", {}, ...boxes.map((box) => tick(box, box.value)))];
  return {
    element: formLine({ name: say.empty, help: say.emptyHelp, controls, concern: say.concerns.empty }),
    lines: () => (ticked().length === 0 ? [] : [`empty: ${quoted(ticked())}`]),
    ticked,
  };
}

export function mappingForm(
  proposal: Proposal,
  model: ModelSummary,
  { sheet, encoding }: Layout,
): { content: HTMLElement[]; text(): string } {
  const empty = emptyPart(proposal);
  const settings = [
    keyPart(proposal),
    skipPart(proposal),
    systemPart(proposal, model),
    ...(proposal.empty.length > 0 ? [empty] : []),
  ];
  const groups = byWhose(proposal.fields).map(([whose, own]) => ({
    whose,
    parts: own.map((field) => fieldPart(proposal, field, empty.ticked)),
  }));
  const fields = groups.flatMap(({ parts }) => parts);
  const section = (name: string, parts: readonly Part[], className = ""): HTMLElement =>
    make("div", `matches ${className}`, make("h3", {}, name), ...parts.map(({ element }) => element));
  const element = make(
    "div",
    "stack",
    section(say.aboutFile, settings),
    ...groups.map(({ whose, parts }) =>
      whose === "" ? section(say.claims, parts) : section(whose, parts, "of-someone"),
    ),
  );
  const refresh = (): void => {
    for (const part of [...settings, ...fields]) part.refresh?.();
  };
  element.addEventListener("change", refresh);
  refresh();
  return {
    content: [note(say.advice(element.querySelectorAll(".unsure").length)), element],
    text: () =>
      [
        ...setting("sheet", sheet),
        ...setting("encoding", encoding),
        ...setting("holder_key", proposal.holder_key),
        ...settings.flatMap((part) => part.lines()),
        "fields:",
        ...fields.flatMap((part) => part.lines()),
        "",
      ].join("\n"),
  };
}
