/** The checked rows, and issuing them. */
import type { Delivery } from "../../../src/server/console/schemas/shared.ts";
import type { Checked, CheckRequest, IssuedRows } from "../../../src/server/console/schemas/uploads.ts";
import { callToSign } from "../api.ts";
import type { Desk } from "../desk.ts";
import { words } from "../language.ts";
import { button, checkbox, tick } from "../parts/controls.ts";
import { confirmThen } from "../parts/dialog.ts";
import { actions, fill, goTo, make, note, notice, title } from "../parts/dom.ts";
import { endedRows } from "../parts/ended-rows.ts";
import { tallies } from "../parts/figures.ts";
import { newParcelCard } from "../parts/parcel.ts";
import { inEnglish } from "../parts/work.ts";
import { type GoodRow, isStopped } from "./offer.ts";
import { doubtfulRows, readyRows, refusedRows } from "./review-tables.ts";

const { review: say } = words;

/** Once the rows are issued, their parcel takes the place of the review in `place`. */
export function reviewStep(
  desk: Desk,
  upload: CheckRequest & { readonly delivery: Delivery },
  checked: Checked,
  place: HTMLElement,
): HTMLElement {
  const { good, refused, skipped, unused_columns: unused, orphan_rows: orphans } = checked;
  const [reissue, includeEnded] = [checkbox(), checkbox()];
  const ended = good.flatMap((row) => row.ended ?? []);
  const ready = (): GoodRow[] =>
    includeEnded.checked ? good : good.filter((row) => row.ended === undefined);
  const toIssue = (): GoodRow[] =>
    ready().filter(({ standing }) => reissue.checked || standing === undefined);
  const made = (): string => words.made[upload.delivery](toIssue().length);
  const [figures, table, reissuing] = [make("div"), make("div"), make("div")];

  function confirm(): void {
    const rows = toIssue();
    const [stopped, ending] = [rows.filter(isStopped).length, rows.filter((row) => row.ended).length];
    const withPin = checkbox(true);
    const content = [
      make("p", "whom", `${desk.typeLabel(upload.credential)} · ${upload.file.name}`),
      make("p", {}, say.final),
      stopped > 0 && notice("warn", say.stopped(stopped)),
      ending > 0 && notice("warn", say.ended(ending)),
      upload.delivery === "wallet" && tick(withPin, words.offer.lettersWithPin),
    ];
    confirmThen({ title: say.confirm(made()), content, action: say.sign }, async () => {
      const { parcel, left_out: leftOut } = await callToSign<IssuedRows>("console/issue", {
        ...upload,
        ticket: checked.ticket,
        reissue: reissue.checked,
        skip_ended: !includeEnded.checked,
        tx_code: withPin.checked,
      });
      const remark = leftOut > 0 ? say.leftOut(leftOut) : "";
      return () => {
        // The refused rows stay, since they are still to be corrected.
        const left = refusedRows(checked);
        fill(
          place,
          parcel ? newParcelCard(desk, parcel, remark) : notice("warn", remark),
          left && make("div", "card", left),
        );
        goTo(place);
      };
    });
  }

  const issue = button("", confirm, "primary");
  function showCount(): void {
    issue.textContent = say.issue(made());
    issue.disabled = toIssue().length === 0;
  }

  function showRows(): void {
    const rows = ready();
    const known = rows.filter(({ standing }) => standing !== undefined).length;
    fill(
      figures,
      tallies([
        [say.read, good.length + refused.length + skipped],
        [say.ready, rows.length, "good"],
        [say.refused, refused.length, "bad"],
        [say.skipped, skipped + good.length - rows.length, "warn"],
      ]),
    );
    fill(table, readyRows(upload, checked, rows));
    fill(reissuing, known > 0 && tick(reissue, say.reissue(known)));
    showCount();
  }

  includeEnded.addEventListener("change", showRows);
  reissue.addEventListener("change", showCount);
  showRows();
  return make(
    "div",
    "card step",
    title(say.step),
    figures,
    !checked.has_key && notice("warn", say.noKey),
    orphans > 0 && notice("warn", say.orphans(orphans)),
    endedRows(ended, say.endedNote, includeEnded),
    refusedRows(checked),
    doubtfulRows(checked),
    table,
    unused.length > 0 && note(say.unused(unused.join(", "))),
    inEnglish(words.common.technical, checked.warnings),
    reissuing,
    actions(issue),
  );
}
