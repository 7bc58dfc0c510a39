/** Offering one row to a wallet, at the desk. */
import type { Offer } from "../../../src/issuer/offers.ts";
import type { Checked, CheckRequest } from "../../../src/server/console/schemas/uploads.ts";
import { call } from "../api.ts";
import { timeText, words } from "../language.ts";
import { claimList } from "../parts/claims.ts";
import { button, checkbox, folded, tick } from "../parts/controls.ts";
import { confirmThen, openDialog } from "../parts/dialog.ts";
import { actions, make, note, notice } from "../parts/dom.ts";
import { qrCode } from "../parts/qr.ts";

const { offer: say, review, common } = words;

export type GoodRow = Checked["good"][number];

export const isStopped = ({ standing }: GoodRow): boolean =>
  standing === "suspended" || standing === "revoked";

function showOffer(title: string, { tx_code: pin, expires_at: expiresAt }: Offer, code: HTMLElement): void {
  const hiddenPin =
    pin !== undefined && folded(say.showPin, make("strong", {}, pin), make("small", {}, say.tellPin));
  if (hiddenPin) hiddenPin.className = "pin";
  const close = button(common.close, () => dialog.close(), "primary");
  const dialog: HTMLDialogElement = openDialog(
    title,
    make(
      "div",
      "stack centred",
      code,
      hiddenPin,
      note(common.goodUntil(timeText(expiresAt))),
      actions(close),
    ),
  );
}

export function offerRow(upload: CheckRequest, { claims }: Checked, good: GoodRow): void {
  const { row, key, shown, ended } = good;
  const title = say.title(key === null ? `${common.row} ${row}` : words.records.title(key));
  const withPin = checkbox(true);
  const values = claims.map((claim, index) => ({ ...claim, value: shown[index] ?? "" }));
  const content = [
    isStopped(good) && notice("warn", review.stopped(1)),
    ended && notice("warn", `${review.ended(1)} (${words.joined([ended.column, ended.value])})`),
    make("p", {}, say.how),
    tick(withPin, say.withPin),
    claimList(values.filter(({ value }) => value !== "")),
  ];
  confirmThen(
    { title, content, action: say.show, isFinal: isStopped(good) || ended !== undefined },
    async () => {
      const body = { ...upload, row, tx_code: withPin.checked, reissue: isStopped(good) };
      const offer = await call<Offer>("console/offer", body);
      const code = await qrCode(offer.offer_uri);
      return () => showOffer(title, offer, code);
    },
  );
}
