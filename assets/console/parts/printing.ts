/** A parcel's cards, certificates, letters or PIN slips, shown as they will be printed. */
import type { Parcel } from "../../../src/issuer/parcels.ts";
import type { Printed } from "../../../src/server/console/schemas/parcels.ts";
import { call } from "../api.ts";
import type { Desk } from "../desk.ts";
import { sentenceFor } from "../explain.ts";
import { language, primary, words } from "../language.ts";
import { LANGUAGES } from "../words/languages.ts";
import { button, type Choice, field, select } from "./controls.ts";
import { openDialog } from "./dialog.ts";
import { actions, type Child, download, make, note, notice } from "./dom.ts";
import { table } from "./table.ts";
import { load } from "./work.ts";

const { parcels: say, common } = words;
/** Of a sheet of US Letter, with its margins on screen. */
const SHEET_PIXELS = 860;

const nameOfLanguage = (tag: string): string =>
  new Intl.DisplayNames(tag, { type: "language" }).of(tag) ?? tag;

/** The pages go into a frame with a content policy of its own, which allows their styles and no script. */
function preview(html: string): [element: HTMLElement, frame: HTMLIFrameElement] {
  const frame = make("iframe", { src: "sheets.html", title: say.preview });
  frame.addEventListener(
    "load",
    () => {
      frame.contentDocument?.write(html);
      frame.contentDocument?.close();
    },
    { once: true },
  );
  const element = make("div", "preview", frame);
  new ResizeObserver(() =>
    element.style.setProperty("--fit", String(element.clientWidth / SHEET_PIXELS)),
  ).observe(element);
  return [element, frame];
}

function notPrinted(refused: Printed["refused"]): Child {
  const rows = refused.map(({ key, code }) => [
    key ?? "",
    sentenceFor("calls", code, words.problems.calls.internal_error),
  ]);
  return (
    rows.length > 0 &&
    make(
      "div",
      "stack",
      notice("bad", say.notPrinted),
      table(say.notPrinted, [common.record, words.review.problem], rows),
    )
  );
}

export function openPrinting({ model }: Desk, { id, count, delivery }: Parcel): void {
  const size = model.limits.printed_lines;
  const parts = Array.from({ length: Math.ceil(count / size) }, (_, index): Choice => {
    const start = index * size;
    return [String(start), common.range(start + 1, Math.min(start + size, count), count)];
  });
  const kinds = delivery === "paper" ? (["cards", "certificates"] as const) : (["letters", "pins"] as const);
  const kind = select(kinds.map((name) => [name, say.kinds[name]]));
  const tags = new Set([...LANGUAGES.keys(), ...model.languages]);
  const spoken = select(
    [...tags].map((tag) => [tag, LANGUAGES.get(tag)?.language ?? nameOfLanguage(tag)]),
    primary,
  );
  const pageSize = select(Object.entries(say.pageSizes));
  const part = select(parts);
  const pages = make("div", "stack");

  async function layOut(): Promise<Child[]> {
    const wanted = kind.value;
    const start = Number(part.value);
    const { documents, refused } = await call<Printed>("console/parcels/print", {
      id,
      start,
      language: spoken.value === primary ? language : spoken.value,
      layout: wanted === "certificates" ? "certificate" : "card",
      page_size: pageSize.value,
    });
    const hasPins = documents.some((document) => document.kind === "pins");
    for (const option of kind.options) option.disabled = option.value === "pins" && !hasPins;
    const html = documents.find((document) => document.kind === wanted)?.html;
    if (html === undefined) return [notPrinted(refused)];
    const [shown, frame] = preview(html);
    return [
      notPrinted(refused),
      hasPins && wanted === "letters" && notice("warn", say.pinsApart),
      shown,
      actions(
        note(say.scale),
        button(say.savePages, () => download(`${wanted}-${start / size + 1}.html`, html)),
        button(say.print, () => frame.contentWindow?.print(), "primary"),
      ),
    ];
  }

  const choices = make(
    "div",
    "fields",
    field(say.what, kind),
    field(words.shell.chooseLanguage, spoken),
    field(say.pageSize, pageSize),
    parts.length > 1 && field(say.part, part),
  );
  const show = (): Promise<void> => {
    // The pages of the last choice must not be printed under the new one.
    pages.replaceChildren();
    return load(pages, layOut);
  };
  choices.addEventListener("change", show);
  const dialog: HTMLDialogElement = openDialog(
    say.printTitle,
    make(
      "div",
      "corner",
      button(common.close, () => dialog.close(), "small"),
    ),
    make("div", "stack", choices, pages),
  );
  dialog.classList.add("wide");
  void show();
}
