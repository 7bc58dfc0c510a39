/** The tables of a check: rows that are refused or have a warning, and what would be signed. */
import type { Checked, CheckRequest } from "../../../src/server/console/schemas/uploads.ts";
import { words } from "../language.ts";
import { button } from "../parts/controls.ts";
import { badge, type Child, download, heading, make, note } from "../parts/dom.ts";
import { statusBadge } from "../parts/figures.ts";
import { problemTable } from "../parts/problem-table.ts";
import { pagedTable } from "../parts/table.ts";
import { type GoodRow, offerRow } from "./offer.ts";

const { review: say, common } = words;

export function refusedRows({ refused, rejects_csv: rejects }: Checked): Child {
  const save = button(say.downloadRefused, () => download("rejects.csv", rejects), "small");
  return (
    refused.length > 0 &&
    make(
      "div",
      "part",
      heading(make("div", {}, make("h3", {}, say.refusedTitle), note(say.refusedNote)), save),
      problemTable(say.refusedTitle, refused),
    )
  );
}

export function doubtfulRows({ doubtful }: Checked): Child {
  return (
    doubtful.length > 0 &&
    make("div", "part", make("h3", {}, say.doubtfulTitle), problemTable(say.doubtfulTitle, doubtful))
  );
}

function marksOf({ standing, ended }: GoodRow): Child[] {
  const isServed = standing === "valid" || standing === "offered";
  return [
    isServed ? badge("plain", say.marks[standing]) : standing && statusBadge(standing),
    ended && badge("warn", say.marks.ended),
  ];
}

export function readyRows(upload: CheckRequest, checked: Checked, rows: readonly GoodRow[]): Child {
  if (rows.length === 0) return undefined;
  // A wallet gets all of a type's claims, and not only those that the table shows for a card.
  const mayOffer = upload.delivery !== "paper";
  const offer = (row: GoodRow): HTMLElement =>
    Object.assign(
      button(say.offer, () => offerRow(upload, checked, row), "small"),
      { ariaLabel: say.offerFor(row.row) },
    );
  const table = pagedTable<GoodRow>(
    {
      name: say.readyTitle,
      columns: [common.row, common.record, ...(mayOffer ? [say.wallet] : []), ...checked.claims],
      cellsOf: (row) => [
        String(row.row),
        make("span", "marked", row.key ?? "", ...marksOf(row)),
        ...(mayOffer ? [offer(row)] : []),
        ...row.shown,
      ],
    },
    rows,
    ({ key, shown }) => [key, ...shown].join(" "),
  );
  return make("div", "part wide", make("h3", {}, say.readyTitle), table);
}
