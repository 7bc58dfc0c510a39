/** What the service has made and still keeps: to print or download, and then to remove. */
import type { Parcel } from "../../../src/issuer/parcels.ts";
import { call } from "../api.ts";
import type { Desk } from "../desk.ts";
import { timeText, words } from "../language.ts";
import { button } from "./controls.ts";
import { confirmThen } from "./dialog.ts";
import { type Child, download, heading, make, note, title } from "./dom.ts";
import { openPrinting } from "./printing.ts";
import { alertLine, attempt } from "./work.ts";

const { parcels: say } = words;

export const listParcels = async (): Promise<Parcel[]> =>
  (await call<{ parcels: Parcel[] }>("console/parcels")).parcels;

/** The name has the time in it, so that two downloads do not look alike. */
async function save({ id, delivery, made_at: madeAt }: Parcel): Promise<void> {
  const { jsonl } = await call<{ jsonl: string }>("console/parcels/file", { id });
  download(`${delivery === "wallet" ? "offers" : "credentials"}-${madeAt.replaceAll(":", "")}.jsonl`, jsonl);
}

export function parcelCard(
  desk: Desk,
  parcel: Parcel,
  onRemoved?: () => void,
  ...more: readonly Child[]
): HTMLElement {
  const { id, count, delivery, key } = parcel;
  const name = words.made[delivery](count);
  const about = [key && words.records.title(key), desk.typeLabel(parcel.type), timeText(parcel.made_at)]
    .filter(Boolean)
    .join(" · ");
  const remove = (): void =>
    confirmThen(
      {
        title: say.removeTitle,
        content: [make("p", "whom", `${name} · ${about}`), make("p", {}, say.removeEffect)],
        action: say.remove,
        isFinal: true,
      },
      async () => {
        await call("console/parcels/remove", { id, count });
        return () => {
          element.remove();
          onRemoved?.();
        };
      },
    );
  const element: HTMLElement = make(
    "div",
    "card parcel",
    heading(
      make("div", {}, title(name), note(about)),
      delivery !== "file" && button(say.print, () => openPrinting(desk, parcel), "primary"),
      button(say.download, () => attempt(element, () => save(parcel)), delivery === "file" ? "primary" : ""),
      button(say.remove, remove, "quiet"),
    ),
    alertLine(),
    ...more,
  );
  return element;
}

/** Shown where it was made. */
export function newParcelCard(desk: Desk, parcel: Parcel, remark = ""): HTMLElement {
  const element = parcelCard(desk, parcel, undefined, make("p", {}, `${say.ready} ${remark}`.trim()));
  element.classList.add("done");
  return element;
}
