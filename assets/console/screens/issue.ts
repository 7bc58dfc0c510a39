/** From a file to checked rows. Any change hides the later steps, so what is issued is what was last shown. */
import type { Delivery } from "../../../src/server/console/schemas/shared.ts";
import type { Checked, CheckRequest, Proposal } from "../../../src/server/console/schemas/uploads.ts";
import { call } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { Refusal } from "../explain.ts";
import { filePicker } from "../issuing/file-picker.ts";
import { mappingStep } from "../issuing/mapping-step.ts";
import { reviewStep } from "../issuing/review.ts";
import { language, words } from "../language.ts";
import { field, folded, select, setChoices, submit, textInput } from "../parts/controls.ts";
import { fill, goTo, make, title } from "../parts/dom.ts";
import { alertLine, onSubmit } from "../parts/work.ts";

const { upload: say } = words;
const DELIVERIES: readonly Delivery[] = ["paper", "wallet", "file"];

export function issueScreen(desk: Desk): Screen {
  const { credentials: types, registries, limits } = desk.model;
  const type = select(
    types.map(({ key, label }) => [key, label]),
    registries[0]?.credential,
  );
  const delivery = select([]);
  const sheet = textInput({ placeholder: say.automatic });
  const encoding = textInput({ placeholder: say.automatic });
  const layout = folded(
    say.layout,
    make("div", "fields", field(say.sheet, sheet), field(say.encoding, encoding)),
    submit(say.readAgain, "small"),
  );
  const picker = filePicker(limits, readAgain);
  const choices = make("div", "stack", field(say.type, type), field(say.delivery, delivery), layout);
  const form = make(
    "form",
    "card step",
    title(say.step),
    make("div", "pair", picker.element, choices),
    alertLine(),
  );
  const [matching, review] = [make("div"), make("div", "stack")];
  /** Tells an answer that is still wanted from one that a change has overtaken. */
  let edition = 0;

  function noteChange(): void {
    edition += 1;
    fill(review);
  }

  function readAgain(): void {
    noteChange();
    form.requestSubmit();
  }

  function offerDeliveries(): void {
    const offered = DELIVERIES.filter((name) => name !== "paper" || types[type.selectedIndex]?.has_paper);
    const usual = registries.find(({ credential }) => credential === type.value)?.delivery ?? "file";
    setChoices(
      delivery,
      offered.map((name) => [name, words.deliveries[name]]),
      usual,
    );
  }

  async function check(sent: CheckRequest): Promise<void> {
    noteChange();
    const asked = edition;
    const upload = { ...sent, delivery: DELIVERIES.find((name) => name === delivery.value) ?? "file" };
    const checked = await call<Checked>("console/check", upload);
    if (asked !== edition) return;
    fill(review, reviewStep(desk, upload, checked, review));
    goTo(review);
  }

  async function propose(): Promise<void> {
    noteChange();
    fill(matching);
    const asked = edition;
    const file = await picker.read();
    if (file === undefined) return;
    const sent = { credential: type.value, file, language };
    const typed = { sheet: sheet.value.trim() || undefined, encoding: encoding.value.trim() || undefined };
    const proposal = await call<Proposal>("console/mapping", { ...sent, ...typed }).catch(
      (error: unknown) => {
        if (error instanceof Refusal && error.code === "invalid_source") layout.open = true;
        // A project's mapping may name the sheet or the header row without which the file can't be read.
        return error instanceof Refusal && error.code !== undefined ? error : Promise.reject(error);
      },
    );
    if (asked !== edition) return propose();
    const own = registries.filter(
      ({ credential, mapping }) => credential === type.value && mapping !== undefined,
    );
    if (proposal instanceof Refusal && own.length === 0) throw proposal;
    const step = mappingStep({ model: desk.model, registries: own, proposal, layout: typed }, (mapping) =>
      check({ ...sent, ...mapping }),
    );
    step.addEventListener("input", noteChange);
    fill(matching, step);
    // Arrow keys change a select, and the focus must not leave it meanwhile.
    if (document.activeElement !== type) goTo(matching);
  }

  offerDeliveries();
  type.addEventListener("change", () => {
    offerDeliveries();
    readAgain();
  });
  delivery.addEventListener("change", noteChange);
  onSubmit(form, propose);
  return { title: say.title, lead: say.lead, content: [make("div", "stack steps", form, matching, review)] };
}
