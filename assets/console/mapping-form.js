// The proposed mapping as a form, and the form as the text of a mapping file.
/** @import { ModelSummary, Proposal } from "../../src/server/console/schemas.ts" */
/** @import { Child } from "./dom.js" */
import { fill, make } from "./dom.js";
import { capitalised } from "./words.js";

/** @typedef {[label: string, value: string]} Choice */
/** A row of the form, and the lines that it adds to the file. @typedef {{ element: HTMLElement, lines: () => string[] }} Part */

/** No column can have this name, since headers are trimmed. */
const FIXED = " fixed";
/** @type {{ key: string, name: string, choices: Choice[] }} */
const DATES = {
  key: "date_format",
  name: "Date order",
  choices: [
    ["Date order: from the values", ""],
    ["Day first, as in 31/12/2025", "DD/MM/YYYY"],
    ["Month first, as in 12/31/2025", "MM/DD/YYYY"],
  ],
};
/** @type {typeof DATES} */
const NUMBERS = {
  key: "decimal",
  name: "Decimal mark",
  choices: [
    ["Decimal mark: from the values", ""],
    ["A point, as in 12.5", "."],
    ["A comma, as in 12,5", ","],
  ],
};
const SPELLINGS = new Map([
  ["date", DATES],
  ["datetime", DATES],
  ["integer", NUMBERS],
  ["decimal", NUMBERS],
]);

/** JSON text is also YAML, whatever it holds. @type {(text: string) => string} */
const quoted = (text) => JSON.stringify(text);

/** @type {(key: string, value: string | undefined) => string[]} */
const setting = (key, value) => (value ? [`${key}: ${quoted(value)}`] : []);

/** @type {(ariaLabel: string, choices: Choice[], chosen?: string) => HTMLSelectElement} */
function select(ariaLabel, choices, chosen = "") {
  const options = choices.map(([label, value]) => new Option(label, value, false, value === chosen));
  return make("select", { ariaLabel }, ...options);
}

/** @type {(proposal: Proposal) => Choice[]} */
const columnChoices = ({ columns }) => columns.map(({ name }) => [name, name]);

/** The first values of whichever column is chosen. @type {(proposal: Proposal, choice: HTMLSelectElement) => HTMLElement} */
function examples({ columns }, choice) {
  const element = make("div", { className: "examples" });
  const show = () => {
    const values = columns.find(({ name }) => name === choice.value)?.examples ?? [];
    fill(element, ...values.map((value) => make("code", {}, value)));
  };
  choice.addEventListener("change", show);
  show();
  return element;
}

let doubtCount = 0;

/** @type {(title: string, help: string, controls: HTMLElement[], aside: Child, doubt?: string) => HTMLElement} */
function formRow(title, help, controls, aside, doubt) {
  const id = `doubt-${doubtCount++}`;
  if (doubt !== undefined) controls[0]?.setAttribute("aria-describedby", id);
  return make(
    "div",
    { className: doubt === undefined ? "match" : "match unsure" },
    make("div", {}, make("strong", {}, title), help !== "" && make("small", {}, help)),
    make("div", { className: "choices" }, ...controls),
    make(
      "div",
      {},
      aside,
      doubt !== undefined &&
        make("p", { id, className: "doubt" }, make("b", {}, "Check: "), `${capitalised(doubt)}.`),
    ),
  );
}

/** @type {(proposal: Proposal) => Part} */
function keyPart(proposal) {
  const { value, doubt } = proposal.key;
  const column = select("Record key", [["(none)", ""], ...columnChoices(proposal)], value);
  return {
    element: formRow("Record key", "To find or revoke it later", [column], examples(proposal, column), doubt),
    lines: () => setting("key", column.value),
  };
}

/** @type {(proposal: Proposal, model: ModelSummary) => Part} */
function systemPart({ system: { value, doubt } }, { systems, default_system: usual }) {
  /** @type {Choice[]} */
  const choices = systems.map((name) => [name, name]);
  const system = select(
    "Code system",
    usual === undefined ? [["(standard codes)", ""], ...choices] : choices,
    usual ?? value,
  );
  const disagrees = usual !== undefined && value !== undefined && value !== usual;
  const why = disagrees ? `this service is set to ${usual}, but the values fit ${value}` : doubt;
  return {
    element: formRow("Code system", "Whose codes the file uses", [system], undefined, why),
    lines: () => setting("system", system.value),
  };
}

/** @type {(proposal: Proposal) => Part} */
function endedPart(proposal) {
  // A formula can't name a column that has a backtick in its name.
  const choices = columnChoices(proposal).filter(([name]) => !name.includes("`"));
  const column = select("Skip ended records", [["(skip none)", ""], ...choices]);
  return {
    element: formRow(
      "Skip ended records",
      "Rows where this is filled in",
      [column],
      examples(proposal, column),
      proposal.ended.doubt,
    ),
    lines: () => setting("where", column.value && `\`${column.value}\` == null`),
  };
}

/** @type {(proposal: Proposal, field: Proposal["fields"][number]) => Part} */
function fieldPart(proposal, { path, label, type, required, column: guess, spelling: shown }) {
  const column = select(
    label,
    [["(leave out)", ""], ...columnChoices(proposal), ["(one value for every row)", FIXED]],
    guess.value,
  );
  const fixed = make("input", {
    ariaLabel: `${label}: value for every row`,
    placeholder: "The value",
    autocomplete: "off",
  });
  const spelling = SPELLINGS.get(type);
  const written = select(`${label}: ${spelling?.name}`, spelling?.choices ?? [], shown);
  const arrange = () => {
    fixed.hidden = column.value !== FIXED;
    fixed.required = !fixed.hidden;
    written.hidden = column.value === "";
  };
  column.addEventListener("change", () => {
    // What one column showed of its dates says nothing of another's.
    written.value = "";
    arrange();
  });
  arrange();
  const controls = spelling === undefined ? [column, fixed] : [column, fixed, written];
  return {
    element: formRow(label, required ? "Required" : "", controls, examples(proposal, column), guess.doubt),
    lines() {
      if (column.value === "") return [];
      const source = column.value === FIXED ? setting("value", fixed.value) : setting("column", column.value);
      const settings = [...source, ...(spelling === undefined ? [] : setting(spelling.key, written.value))];
      return [`  ${quoted(path)}: { ${settings.join(", ")} }`];
    },
  };
}

/**
 * @param {Proposal} proposal
 * @param {ModelSummary} model
 * @param {{ sheet?: string, encoding?: string }} layout
 * @returns {{ rows: HTMLElement[], text: () => string }}
 */
export function mappingForm(proposal, model, { sheet, encoding }) {
  const settings = [keyPart(proposal), systemPart(proposal, model), endedPart(proposal)];
  const fields = proposal.fields.map((field) => fieldPart(proposal, field));
  return {
    rows: [
      make("h3", {}, "About the file"),
      ...settings.map(({ element }) => element),
      make("h3", {}, "What the credential says"),
      ...fields.map(({ element }) => element),
    ],
    text: () =>
      [
        ...setting("sheet", sheet),
        ...setting("encoding", encoding),
        ...setting("holder_key", proposal.holder_key),
        ...settings.flatMap(({ lines }) => lines()),
        "fields:",
        ...fields.flatMap(({ lines }) => lines()),
        "",
      ].join("\n"),
  };
}
