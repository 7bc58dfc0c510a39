/** The menu's pictures, as outlines on a grid of 24. */
import type { ScreenName } from "../desk.ts";

const SVG = "http://www.w3.org/2000/svg";
const OUTLINES: Readonly<Record<ScreenName, string>> = {
  overview: "M4 4h6v7H4zM14 4h6v4h-6zM14 12h6v8h-6zM4 15h6v5H4z",
  issue: "M6 3h8l5 5v13H6zM12.5 11v6M9.5 14h6",
  sync: "M20 10a8.2 8.2 0 0 0-14.5-3L4 9M4 4v5h5M4 14a8.2 8.2 0 0 0 14.5 3l1.5-2M20 20v-5h-5",
  parcels: "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
  records: "M3 5h7l2 3h9v11H3z",
  check: "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM8.5 12l2.5 2.5 4.5-5",
  ask: "M7 2.5h10v19H7zM11 18h2",
  audit: "M12 3a9 9 0 1 0 .01 0zM12 7v5l3.5 2",
};

export function iconOf(screen: ScreenName): SVGElement {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.ariaHidden = "true";
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", OUTLINES[screen]);
  return svg;
}
