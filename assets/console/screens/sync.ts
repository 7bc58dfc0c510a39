/** A sync's plan, and applying it. */
import type { ModelSummary } from "../../../src/server/console/schemas/model.ts";
import type { AppliedPlan, ShownPlan } from "../../../src/server/console/schemas/sync.ts";
import { call, callToSign } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { refusalOf } from "../explain.ts";
import { language, wordFor, words } from "../language.ts";
import { button, checkbox, field, select, submit, tick } from "../parts/controls.ts";
import { confirmThen } from "../parts/dialog.ts";
import { actions, badge, type Child, card, fill, goTo, make, note, notice, title } from "../parts/dom.ts";
import { endedRows } from "../parts/ended-rows.ts";
import { tallies } from "../parts/figures.ts";
import { newParcelCard } from "../parts/parcel.ts";
import { problemTable } from "../parts/problem-table.ts";
import { pagedTable } from "../parts/table.ts";
import { alertLine, explanation, inEnglish, onSubmit } from "../parts/work.ts";

type Registry = ModelSummary["registries"][number];

const { sync: say, common } = words;
const TONES: Readonly<Record<string, string>> = {
  issue: "good",
  offer: "good",
  revoke: "bad",
  withdraw: "bad",
};

function nameOf(desk: Desk, { credential, scope, delivery }: Registry): string {
  return [desk.typeLabel(credential), scope, words.deliveries[delivery]].filter(Boolean).join(" · ");
}

function stepTable({ steps }: ShownPlan): HTMLElement {
  // What takes a credential away is what most needs a look.
  const items = steps
    .toSorted((a, b) => Number(TONES[b.action] === "bad") - Number(TONES[a.action] === "bad"))
    .map(({ key, action, cause = "" }) => ({ key: key ?? "", action, cause: wordFor(words.causes, cause) }));
  return pagedTable<(typeof items)[number]>(
    {
      name: say.changes,
      columns: [common.record, say.action, common.cause],
      cellsOf: ({ key, action, cause }) => [
        key,
        badge(TONES[action] ?? "accent", say.actions[action]),
        cause,
      ],
    },
    items,
    ({ key, action, cause }) => [key, say.actions[action], cause].join(" "),
  );
}

function planParts({ delivery }: Registry, plan: ShownPlan, includeEnded: HTMLInputElement): Child[] {
  const { counts, objections, refused, steps } = plan;
  const toWallets = delivery === "wallet";
  const made = toWallets ? (["offered"] as const) : (["issued", "reissued"] as const);
  return [
    tallies([
      ...made.map(
        (name) => [say.counts[name], counts[name], name === "reissued" ? "accent" : "good"] as const,
      ),
      [say.counts.revoked, plan.revoked_outright, "bad"],
      [say.counts.unchanged, counts.unchanged],
      [say.counts.refused, counts.refused, "warn"],
    ]),
    note(say.rowsRead(counts.read, counts.skipped)),
    ...objections.map(({ code, message }) => notice("bad", ...explanation(refusalOf(code, message)))),
    objections.length > 0 && notice("warn", say.stopped),
    plan.too_large && notice("warn", say.tooLarge),
    endedRows(plan.ended, say.endedNote, includeEnded),
    counts.held > 0 && notice("accent", say.held(counts.held)),
    !toWallets && counts.awaitingOffer > 0 && notice("warn", say.awaitingOffer(counts.awaitingOffer)),
    steps.length === 0
      ? notice("good", say.inStep)
      : make("div", {}, make("h3", {}, say.changes), stepTable(plan)),
    refused.length > 0 &&
      make(
        "div",
        {},
        make("h3", {}, words.review.refusedTitle),
        problemTable(words.review.refusedTitle, refused),
      ),
    inEnglish(common.technical, plan.warnings),
  ];
}

function confirmPlan(
  desk: Desk,
  registry: Registry,
  { ticket, counts, ended }: ShownPlan,
  outcome: HTMLElement,
): void {
  const withPin = checkbox(true);
  const content = [
    make("p", "whom", nameOf(desk, registry)),
    counts.revoked > 0 && notice("warn", say.revokes(counts.revoked)),
    ended.length > 0 && notice("warn", words.review.ended(ended.length)),
    make("p", {}, say.onlyThis),
    registry.delivery === "wallet" && tick(withPin, words.offer.lettersWithPin),
  ];
  confirmThen({ title: say.confirm, content, action: say.apply, isFinal: counts.revoked > 0 }, async () => {
    const body = {
      registry: registry.number,
      ticket,
      include_ended: ended.length > 0,
      tx_code: withPin.checked,
    };
    const { parcel } = await callToSign<AppliedPlan>("console/sync/apply", body);
    return () => {
      fill(outcome, make("div", "card done", title(say.done)), parcel && newParcelCard(desk, parcel));
      goTo(outcome, "nearest");
    };
  });
}

export function syncScreen(desk: Desk): Screen {
  const { registries } = desk.model;
  const choice = select(registries.map((registry) => [String(registry.number), nameOf(desk, registry)]));
  const form = make(
    "form",
    "card",
    make("div", "inline", field(say.registry, choice), submit(say.showPlan)),
    alertLine(),
  );
  const outcome = make("div", "stack");
  choice.addEventListener("change", () => fill(outcome));
  onSubmit(form, async () => {
    fill(outcome);
    const registry = registries[choice.selectedIndex];
    const plan = await call<ShownPlan>("console/sync/plan", { registry: registry?.number, language });
    if (registry === undefined || registry !== registries[choice.selectedIndex]) return;
    const apply = button(say.apply, () => confirmPlan(desk, registry, plan, outcome), "primary");
    const includeEnded = checkbox();
    apply.disabled = plan.ended.length > 0;
    includeEnded.addEventListener("change", () => {
      apply.disabled = !includeEnded.checked;
    });
    fill(
      outcome,
      card(
        title(say.plan),
        ...planParts(registry, plan, includeEnded),
        plan.ticket !== undefined && actions(apply),
      ),
    );
    goTo(outcome, "nearest");
  });
  return { title: say.title, lead: say.lead, content: [form, outcome] };
}
