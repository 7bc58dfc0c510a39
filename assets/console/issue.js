// From a file to a checked mapping. Any change hides the later steps, so what is issued is what was last shown.
/** @import { Checked, CheckRequest, ModelSummary, Proposal } from "../../src/server/console/schemas.ts" */
import { call } from "./api.js";
import { download, fill, find, goTo, onSubmit } from "./dom.js";
import { startFilePicker } from "./file-picker.js";
import { mappingForm } from "./mapping-form.js";
import { hideReview, showReview } from "./review.js";
import { counted } from "./words.js";

const uploadStep = find("form", "upload");
const mappingStep = find("form", "mapping");
const typeChoice = find("select", "issue-type");
const formRows = find("div", "mapping-form");
const asText = find("input", "mapping-as-text");
const editor = find("textarea", "mapping-text");

/** @type {Omit<CheckRequest, "mapping"> | undefined} */
let upload;
let formText = () => "";
/** Tells an answer that is still wanted from one that a change has overtaken. */
let edition = 0;

/** @type {() => string} */
const mappingText = () => (asText.checked ? editor.value : formText());

/** @type {() => void} */
function noteChange() {
  edition += 1;
  hideReview();
}

/** @type {() => void} */
function chooseEditor() {
  if (asText.checked && editor.value.trim() === "") editor.value = formText();
  formRows.hidden = asText.checked;
  // A hidden control that is required would block the form.
  mappingStep.noValidate = asText.checked;
  find("label", "mapping-editor").hidden = !asText.checked;
}

/** @type {(proposal: Proposal) => string} */
function advice({ key, system, ended, fields }) {
  const guesses = [key, system, ended, ...fields.map(({ column }) => column)];
  const doubts = guesses.filter(({ doubt }) => doubt !== undefined).length;
  const marked = doubts === 0 ? "Read it through." : `Look closely at the ${counted(doubts, "marked line")}.`;
  return `This is proposed from the headers and values. ${marked}`;
}

/** @type {(model: ModelSummary, readFile: ReturnType<typeof startFilePicker>) => Promise<void>} */
async function propose(model, readFile) {
  noteChange();
  mappingStep.hidden = true;
  const asked = edition;
  const file = await readFile();
  if (file === undefined) return;
  const sent = { credential: typeChoice.value, file };
  const layout = {
    sheet: find("input", "sheet").value.trim() || undefined,
    encoding: find("input", "encoding").value.trim() || undefined,
  };
  /** @type {Proposal | undefined} */
  const proposal = await call("console/mapping", { ...sent, ...layout }).catch((error) => {
    if (asked !== edition) return undefined;
    if (/sheet|encoding/.test(error.message)) find("details", "layout").open = true;
    throw error;
  });
  if (proposal === undefined || asked !== edition) return propose(model, readFile);

  const form = mappingForm(proposal, model, layout);
  upload = sent;
  formText = form.text;
  fill(formRows, ...form.rows);
  find("p", "mapping-note").textContent = advice(proposal);
  mappingStep.querySelector("[role=alert]")?.replaceChildren();
  mappingStep.hidden = false;
  // Arrow keys change a select, and the focus must not leave it meanwhile.
  if (document.activeElement !== typeChoice) goTo(mappingStep);
}

/** @type {(model: ModelSummary) => Promise<void>} */
async function check({ credentials }) {
  const type = credentials.find(({ key }) => key === upload?.credential);
  if (upload === undefined || type === undefined) return;
  noteChange();
  const asked = edition;
  const sent = { ...upload, mapping: mappingText() };
  /** @type {Checked} */
  const checked = await call("console/check", sent);
  if (asked === edition) showReview({ upload: sent, type, checked });
}

/** @type {(model: ModelSummary) => void} */
export function startIssuing(model) {
  const readAgain = () => {
    noteChange();
    uploadStep.requestSubmit();
  };
  const readFile = startFilePicker(model.limits, readAgain);
  fill(typeChoice, ...model.credentials.map(({ label, key }) => new Option(label, key)));
  typeChoice.addEventListener("change", readAgain);
  onSubmit(uploadStep, () => propose(model, readFile));
  onSubmit(mappingStep, () => check(model));
  mappingStep.addEventListener("input", noteChange);
  asText.addEventListener("change", chooseEditor);
  find("button", "mapping-save").addEventListener("click", () => download("mapping.yaml", mappingText()));
}
