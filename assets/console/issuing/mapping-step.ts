/** The choice among the project's mappings, the proposed form and a mapping's text. */
import type { ModelSummary } from "../../../src/server/console/schemas/model.ts";
import type { CheckRequest, Proposal } from "../../../src/server/console/schemas/uploads.ts";
import { Refusal } from "../explain.ts";
import { words } from "../language.ts";
import { button, field, newId, submit, tick } from "../parts/controls.ts";
import { actions, type Child, download, fill, make, note, notice, title } from "../parts/dom.ts";
import { alertLine, explanation, onSubmit } from "../parts/work.ts";
import { type Layout, mappingForm } from "./mapping-form.ts";

const { mapping: say } = words;

type Chosen = Pick<CheckRequest, "mapping" | "registry">;

interface Way {
  readonly label: string;
  /** Called each time that it is chosen. */
  content(): readonly Child[];
  chosen(): Chosen;
}

interface Setup {
  readonly model: ModelSummary;
  /** Those whose mapping can read this upload. */
  readonly registries: ModelSummary["registries"];
  readonly proposal: Proposal | Refusal;
  readonly layout: Layout;
}

/** The project's own come first: someone has already thought about which rows they skip. */
function waysFor({ model, registries, proposal, layout }: Setup): Way[] {
  const form = proposal instanceof Refusal ? undefined : mappingForm(proposal, model, layout);
  const editor = make("textarea", { rows: 14, spellcheck: false, required: true });
  return [
    ...registries.map(({ number, mapping, scope, delivery }) => ({
      label: say.project(
        [mapping, scope, registries.length > 1 && words.deliveries[delivery]].filter(Boolean).join(" · "),
      ),
      content: () => [note(say.projectNote)],
      chosen: () => ({ registry: number }),
    })),
    {
      label: say.form,
      content: () => form?.content ?? [notice("bad", ...explanation(proposal))],
      chosen() {
        if (form === undefined) throw proposal;
        return { mapping: form.text() };
      },
    },
    {
      label: say.text,
      content() {
        if (editor.value.trim() === "") editor.value = form?.text() ?? "";
        return [field(say.editor, editor)];
      },
      chosen: () => ({ mapping: editor.value }),
    },
  ];
}

export function mappingStep(setup: Setup, check: (mapping: Chosen) => Promise<void>): HTMLElement {
  const ways = waysFor(setup);
  const name = newId();
  const radios = ways.map((_, index) =>
    make("input", { type: "radio", name, checked: index === 0, onchange: show }),
  );
  const chosen = (): Way | undefined => ways[radios.findIndex(({ checked }) => checked)];
  const content = make("div", "stack");
  const save = button(
    say.download,
    () => form.reportValidity() && download("mapping.yaml", chosen()?.chosen().mapping ?? ""),
  );
  const form: HTMLFormElement = make(
    "form",
    "card step",
    title(say.step),
    make(
      "fieldset",
      "ways",
      make("legend", "unseen", say.source),
      ...radios.map((radio, index) => tick(radio, ways[index]?.label ?? "")),
    ),
    content,
    alertLine(),
    actions(submit(say.check), save),
  );

  function show(): void {
    fill(content, ...(chosen()?.content() ?? []));
    save.hidden = content.querySelector("select, textarea") === null;
  }

  show();
  onSubmit(form, () => check(chosen()?.chosen() ?? {}));
  return form;
}
