import { call } from "./api.js";
import { make } from "./dom.js";

/** A link for a wallet: as a QR code, and to tap where the wallet is on this device. @type {(link: string, alt: string) => Promise<HTMLElement>} */
export async function qrCode(link, alt) {
  /** @type {{ svg: string }} */
  const { svg } = await call("console/qr", { text: link });
  return make(
    "figure",
    { className: "qr" },
    make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt }),
    make("figcaption", {}, make("a", { href: link }, "Open in a wallet on this device")),
  );
}
