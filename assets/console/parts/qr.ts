import { call } from "../api.ts";
import { words } from "../language.ts";
import { make } from "./dom.ts";

/** A link for a wallet: as a QR code, and to tap where the wallet is on this device. */
export async function qrCode(link: string): Promise<HTMLElement> {
  const { svg } = await call<{ svg: string }>("console/qr", { text: link });
  return make(
    "figure",
    "qr",
    make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: words.common.qrCode }),
    make("figcaption", {}, make("a", { href: link }, words.common.openInWallet)),
  );
}
