/** One claim's line of the mapping form: its column, how its values are written, and what its codes mean. */
import type { Proposal } from "../../../src/server/console/schemas/uploads.ts";
import { words } from "../language.ts";
import { fullLabel } from "../parts/claims.ts";
import { checkbox, select, textInput, tick } from "../parts/controls.ts";
import { fill, make } from "../parts/dom.ts";
import { inEnglish } from "../parts/work.ts";
import { columnChoices, examples, formLine, type Part, quoted, setting, valuesIn } from "./form-parts.ts";

type Field = Proposal["fields"][number];

const { mapping: say } = words;
/** No column can have this name, since headers are trimmed. */
const FIXED = " fixed";
const DATES = { setting: "date_format", values: ["DD/MM/YYYY", "MM/DD/YYYY"], ...say.dates } as const;
const NUMBERS = { setting: "decimal", values: [".", ","], ...say.numbers } as const;
const SPELLINGS = new Map<string, typeof DATES | typeof NUMBERS>([
  ["date", DATES],
  ["datetime", DATES],
  ["integer", NUMBERS],
  ["decimal", NUMBERS],
]);

function spellingPart(field: Field, column: HTMLSelectElement): Part | undefined {
  const spelling = SPELLINGS.get(field.type);
  if (spelling === undefined) return undefined;
  const { values, auto, first, second, name } = spelling;
  const choice = select(
    [
      ["", auto],
      [values[0], first],
      [values[1], second],
    ],
    field.spelling,
    words.joined([fullLabel(field), name]),
  );
  column.addEventListener("change", () => {
    // What one column showed of its dates says nothing of another's.
    choice.value = "";
  });
  return {
    element: choice,
    refresh() {
      choice.hidden = column.value === "";
    },
    lines: () => setting(spelling.setting, choice.value),
  };
}

/** The field's own `values`: a meaning for each of the column's codes. */
function codesPart(proposal: Proposal, field: Field, column: HTMLSelectElement, empty: () => string[]): Part {
  const isOn = checkbox(field.values !== undefined);
  isOn.ariaLabel = words.joined([fullLabel(field), say.ownCodes]);
  const table = make("div", "meanings");
  const element = make("div", {}, tick(isOn, say.ownCodes), table);
  const meanings = new Map<string, HTMLSelectElement>();
  let proposed = field.values;
  let shown: readonly string[] = [];

  function meaningOf(text: string): HTMLSelectElement {
    const choice =
      meanings.get(text) ??
      select(
        [["", say.chooseMeaning], ...field.codes.map(({ code, label }) => [code, label] as const)],
        proposed?.find((value) => value.text === text)?.code,
        words.joined([fullLabel(field), text]),
      );
    meanings.set(text, Object.assign(choice, { required: true }));
    return choice;
  }

  column.addEventListener("change", () => {
    // The same letter may mean something else in another column.
    [proposed, shown, isOn.checked] = [undefined, [], false];
    meanings.clear();
    fill(table);
  });
  return {
    element,
    refresh() {
      const texts = (valuesIn(proposal, column.value, empty()) ?? []).map(({ text }) => text);
      element.hidden = texts.length === 0;
      const wanted = isOn.checked ? texts : [];
      if (quoted(wanted) === quoted(shown)) return;
      shown = wanted;
      fill(table, ...shown.flatMap((text) => [make("code", {}, text), meaningOf(text)]));
    },
    lines() {
      const pairs = shown.map((text) => `${quoted(text)}: ${quoted(meaningOf(text).value)}`);
      return pairs.length === 0 ? [] : [`values: { ${pairs.join(", ")} }`];
    },
  };
}

function concernOf({ concern, candidates }: Field): string | undefined {
  if (concern !== "not_chosen") return concern && say.concerns[concern];
  return `${say.concerns.not_chosen} ${say.mayFit(candidates.join(", "))}`;
}

/** `empty` gives the words that count as no value. */
export function fieldPart(proposal: Proposal, field: Field, empty: () => string[]): Part {
  const label = fullLabel(field);
  const { value, doubt = "" } = field.column;
  // A column with a code table is put forward, since nothing is read until each code has a meaning.
  const chosen = value ?? (field.values && field.candidates[0]);
  const column = select([["", say.leaveOut], ...columnChoices(proposal), [FIXED, say.fixed]], chosen, label);
  const fixed =
    field.codes.length === 0
      ? textInput({ placeholder: say.fixedValue })
      : select([
          ["", say.chooseMeaning],
          ...field.codes.map(({ code, label: name }) => [code, name] as const),
        ]);
  fixed.ariaLabel = words.joined([label, say.fixedValue]);
  const parts = [
    spellingPart(field, column) ?? [],
    field.codes.length > 0 ? codesPart(proposal, field, column, empty) : [],
  ].flat();
  return {
    element: formLine({
      name: field.name,
      help: field.required ? say.required : undefined,
      controls: [column, fixed, ...parts.map(({ element }) => element)],
      aside: examples(proposal, column),
      concern: concernOf(field),
      more: field.concern === "not_chosen" && inEnglish(words.common.details, [doubt]),
    }),
    refresh() {
      fixed.hidden = column.value !== FIXED;
      fixed.required = !fixed.hidden;
      for (const part of parts) part.refresh?.();
    },
    lines() {
      if (column.value === "") return [];
      const source = column.value === FIXED ? setting("value", fixed.value) : setting("column", column.value);
      return [
        `  ${quoted(field.path)}: { ${[...source, ...parts.flatMap((part) => part.lines())].join(", ")} }`,
      ];
    },
  };
}
