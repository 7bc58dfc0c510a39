// Issued credentials. The service keeps no copy, so they stay here until the tab is closed.
/** @import { IssuedRows } from "../../src/server/console/schemas.ts" */
import { button, download, find, goTo, make } from "./dom.js";
import { counted } from "./words.js";

/** @type {Set<IssuedRows>} */
const unsaved = new Set();
addEventListener("beforeunload", (event) => unsaved.size > 0 && event.preventDefault());

/** As `claimsmith issue` writes it. @type {(issued: IssuedRows["issued"][number]) => string} */
const lineOf = ({ key, row, credential }) =>
  `${JSON.stringify(key === null ? { key, row, credential } : { key, credential })}\n`;

/** @type {(fileName: string, result: IssuedRows) => void} */
export function showIssued(fileName, result) {
  const { issued, left_out: leftOut } = result;
  unsaved.add(result);
  const save = () => {
    download("credentials.jsonl", issued.map(lineOf).join(""));
    unsaved.delete(result);
  };
  const heading = make(
    "h2",
    { tabIndex: -1 },
    `Issued ${counted(issued.length, "credential")} from ${fileName}`,
  );
  const others = leftOut > 0 ? ` Left out, because they had one before: ${counted(leftOut, "record")}.` : "";
  const advice = `Download them now: the service keeps no copy. The file holds personal data.${others}`;
  const actions = make("div", { className: "actions" }, button("Download credentials", save, "primary"));
  const card = make("div", { className: "card done" }, heading, make("p", {}, advice), actions);
  find("div", "issued").prepend(card);
  goTo(card);
}
