/** The list of records, and finding one. */
import type { RecordPage } from "../../../src/issuer/overview/record-list.ts";
import type { RecordStatus } from "../../../src/issuer/status/record-status.ts";
import { call } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { timeText, words } from "../language.ts";
import { button, field, submit, textInput } from "../parts/controls.ts";
import { type Child, card, fill, heading, IS_PHONE, make, notice } from "../parts/dom.ts";
import { statusBadge } from "../parts/figures.ts";
import { fetchedTable } from "../parts/table.ts";
import { alertLine, attempt, onSubmit } from "../parts/work.ts";
import { readRecord, showRecord } from "./record.ts";

const { records: say, common } = words;
const PAGE_RECORDS = IS_PHONE ? 10 : 20;

export function recordsScreen(desk: Desk): Screen {
  const key = textInput({ maxLength: 500 });
  const form = make(
    "form",
    "card",
    make("div", "inline", field(say.key, key), submit(say.find)),
    make("small", {}, say.keyHelp),
    alertLine(),
  );
  const view = make("div", "stack");
  const open = (wanted: string): Promise<void> =>
    attempt(form, async () => showRecord(desk, view, await readRecord(wanted), () => showList()));

  const cellsOf = ({ key: own, status, stopped, credentials }: RecordStatus): Child[] => {
    const shown = stopped ?? status;
    const newest = credentials.at(-1);
    return [
      button(own, () => open(own), "link"),
      shown !== null && statusBadge(shown),
      [...new Set(credentials.map(({ type }) => desk.typeLabel(type)))].join(", "),
      newest && timeText(newest.issued_at),
    ];
  };

  function showList(from?: string): void {
    const columns = [common.record, common.status, common.credential, say.lastIssued];
    const list = fetchedTable({ name: say.list, columns, cellsOf }, say.none, async (cursor = from) => {
      const { records, next } = await call<RecordPage>("console/records", {
        from: cursor,
        size: PAGE_RECORDS,
      });
      return { items: records, next };
    });
    const missing =
      from !== undefined &&
      notice(
        "warn",
        heading(
          make("span", {}, say.from(from)),
          desk.may("registrar") && button(say.openAnyway, () => open(from), "small"),
        ),
      );
    fill(view, missing && Object.assign(missing, { role: "status" }), card(make("h2", {}, say.list), list));
  }

  onSubmit(form, async () => {
    const wanted = key.value.trim();
    const record = wanted === "" ? undefined : await readRecord(wanted);
    if (record === undefined || record.error !== undefined) showList(record?.key);
    else showRecord(desk, view, record, () => showList());
  });
  return {
    lead: say.lead,
    content: [form, view],
    onShow(wanted) {
      key.value = "";
      fill(view);
      if (wanted === undefined) showList();
      else void open(wanted);
    },
  };
}
