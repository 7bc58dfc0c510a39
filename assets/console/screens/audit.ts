/** The audit trail, by time, actor and record. */
import type { AuditEntry, AuditPage } from "../../../src/issuer/audit/list.ts";
import { call } from "../api.ts";
import type { Desk, Screen } from "../desk.ts";
import { timeText, wordFor, words } from "../language.ts";
import { splitActor } from "../parts/actor.ts";
import { button, field, select, submit, textInput } from "../parts/controls.ts";
import { actions, type Child, card, fill, IS_PHONE, make } from "../parts/dom.ts";
import { fetchedTable } from "../parts/table.ts";

const { audit: say, common } = words;
const PAGE_ENTRIES = IS_PHONE ? 10 : 20;

/** The start of a day where the reader is, `later` days after the one that was typed. */
function startOf(day: string, later = 0): string | undefined {
  if (day === "") return undefined;
  const time = new Date(`${day}T00:00`);
  time.setDate(time.getDate() + later);
  return time.toISOString();
}

function aboutOf(
  desk: Desk,
  { details: { type, credentials, revoked, cause, token, staff, roles } = {} }: AuditEntry,
): string {
  const count = credentials ?? revoked;
  return [
    typeof type === "string" && desk.typeLabel(type),
    typeof count === "number" && count > 1 && words.made.file(count),
    typeof cause === "string" && cause !== "manual" && wordFor(words.causes, cause),
    token ?? staff,
    ...(typeof roles === "string" ? roles.split(" ") : []).map((role) => wordFor(words.roles, role) ?? role),
  ]
    .filter(Boolean)
    .join(" · ");
}

export function auditScreen(desk: Desk): Screen {
  const day = (): HTMLInputElement => textInput({ type: "date", max: "9998-12-31" });
  const [since, until, name, key] = [day(), day(), textInput(), textInput()];
  const kind = select([["", say.anyone], ...Object.entries(say.actors)]);
  const action = select([["", say.anything], ...Object.entries(say.actions)]);
  const results = card();
  const form = make(
    "form",
    "card",
    make(
      "div",
      "fields filters",
      field(say.since, since),
      field(say.until, until),
      field(say.what, action),
      field(say.who, kind),
      field(say.name, name),
      field(words.records.key, key),
    ),
    actions(submit(say.show)),
  );

  function cellsOf(entry: AuditEntry): Child[] {
    const actor = splitActor(entry.actor);
    const kindName = wordFor(say.actors, actor.kind) ?? actor.kind;
    const showActor = (): void => {
      [kind.value, name.value] = [actor.kind, actor.name];
      show();
    };
    const showRecord = (): void => {
      key.value = entry.key ?? "";
      show();
    };
    return [
      make("time", { dateTime: entry.time }, timeText(entry.time)),
      make(
        "div",
        {},
        button(actor.shown || kindName, showActor, "link"),
        actor.name !== "" && make("small", {}, kindName),
      ),
      make(
        "div",
        {},
        wordFor(say.actions, entry.action) ?? entry.action,
        make("small", {}, aboutOf(desk, entry)),
      ),
      entry.key !== null && button(entry.key, showRecord, "link"),
      entry.reason ?? "",
    ];
  }

  function show(): void {
    const filter = {
      since: startOf(since.value),
      until: startOf(until.value, 1),
      actor: [kind.value, name.value.trim()].filter(Boolean).join(":") || undefined,
      action: action.value || undefined,
      key: key.value.trim() || undefined,
      limit: PAGE_ENTRIES,
    };
    const columns = [common.when, say.who, say.what, common.record, common.reason];
    fill(
      results,
      fetchedTable({ name: words.screens.audit, columns, cellsOf }, say.none, async (cursor) => {
        const { entries, next } = await call<AuditPage>("audit", { ...filter, cursor });
        return { items: entries, next };
      }),
    );
  }

  form.addEventListener("input", () =>
    name.setCustomValidity(kind.value === "" && name.value.trim() !== "" ? say.nameNeedsKind : ""),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    show();
  });
  return {
    lead: say.lead,
    content: [form, results],
    onShow(wanted = "") {
      form.reset();
      name.setCustomValidity("");
      key.value = wanted;
      show();
    },
  };
}
