/** Totals, and what has happened lately. */
import type { Activity } from "../../../src/issuer/overview/activity.ts";
import type { Totals } from "../../../src/issuer/overview/totals.ts";
import { call } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { numberText, timeText, words } from "../language.ts";
import { button } from "../parts/controls.ts";
import { type Child, card, heading, make, note, notice } from "../parts/dom.ts";
import { STATUS_TONES, tallies } from "../parts/figures.ts";
import { listParcels } from "../parts/parcel.ts";
import { table } from "../parts/table.ts";
import { load } from "../parts/work.ts";

const { overview: say, common } = words;
const STATUSES = ["valid", "suspended", "revoked", "expired"] as const;

async function totals(desk: Desk): Promise<Child[]> {
  const { types, counted_at: countedAt } = await call<Totals>("console/totals");
  const rows = types.map((counts) => [
    desk.typeLabel(counts.type),
    ...STATUSES.map((status) => numberText(counts[status])),
  ]);
  const byType = table(
    say.byType,
    [common.credential, ...STATUSES.map((status) => say.totals[status])],
    rows,
  );
  byType.classList.add("counts");
  return [
    tallies(
      STATUSES.map((status) => [
        say.totals[status],
        types.reduce((sum, counts) => sum + counts[status], 0),
        STATUS_TONES[status],
      ]),
    ),
    rows.length > 0 &&
      card(heading(make("h2", {}, say.byType), note(say.countedAt(timeText(countedAt)))), byType),
  ];
}

function activityLine(
  desk: Desk,
  { time, type, became, cause, count, or_more: orMore, key }: Activity,
): HTMLElement {
  const what = say.became[became](count);
  const about = [desk.typeLabel(type), cause && words.causes[cause]].filter(Boolean).join(" · ");
  return make(
    "li",
    `event-${became === "issued" ? "accent" : STATUS_TONES[became]}`,
    make("div", {}, make("strong", {}, orMore ? say.atLeast(what) : what), make("small", {}, about)),
    key !== undefined && button(words.records.title(key), () => desk.show("records", key), "link"),
    make("time", { dateTime: time }, timeText(time)),
  );
}

async function activity(desk: Desk): Promise<Child[]> {
  const { activity: lines } = await call<{ activity: Activity[] }>("console/activity");
  return [
    lines.length === 0
      ? note(say.nothing)
      : make("ul", "events", ...lines.map((line) => activityLine(desk, line))),
  ];
}

async function waiting(desk: Desk): Promise<Child[]> {
  const { length } = await listParcels();
  const open = button(words.screens.parcels, () => desk.show("parcels"), "small");
  return [length > 0 && notice("accent", heading(make("span", {}, say.waiting(length)), open))];
}

export function overviewScreen(desk: Desk): Screen {
  const [parcels, counts, events] = [make("div"), make("div", "stack"), make("div")];
  const trail = desk.may("auditor") && button(words.screens.audit, () => desk.show("audit"), "small");
  return {
    lead: say.lead,
    content: [parcels, counts, card(heading(make("h2", {}, say.activity), trail), events)],
    onShow() {
      if (desk.may("registrar")) void load(parcels, () => waiting(desk));
      void load(counts, () => totals(desk));
      void load(events, () => activity(desk));
    },
  };
}
