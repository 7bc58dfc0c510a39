/** One record: its credentials and their history, and what a registrar can do about them. */
import type { Parcel } from "../../../src/issuer/parcels.ts";
import type { Action, RecordStatus } from "../../../src/issuer/status/record-status.ts";
import { call, callToSign } from "../api.ts";
import type { Desk } from "../desk.ts";
import { Refusal } from "../explain.ts";
import { timeText, words } from "../language.ts";
import { button, field, select, textInput } from "../parts/controls.ts";
import { confirmThen } from "../parts/dialog.ts";
import { actions, type Child, card, fill, goTo, heading, make, notice, title } from "../parts/dom.ts";
import { statusBadge } from "../parts/figures.ts";
import { newParcelCard } from "../parts/parcel.ts";
import { table } from "../parts/table.ts";
import { explanation } from "../parts/work.ts";

const { records: say, common } = words;
/** After these the lost card may be revoked although no new one was made. */
const HALF_DONE = ["unknown_key", "invalid_record", "record_stopped"];

/** Shows the record as it now is, with what has just happened. */
type Renew = (record: RecordStatus, ...news: readonly Child[]) => void;

export const readRecord = (key: string): Promise<RecordStatus> => call("console/record", { key });

function reasonField(): [element: HTMLElement, typed: () => string | undefined] {
  const input = textInput({ maxLength: 1000 });
  return [field(common.reasonField, input, common.reasonHelp), () => input.value.trim() || undefined];
}

function confirmChange(key: string, action: Action, renew: Renew): void {
  const [reason, typed] = reasonField();
  const content = [make("p", {}, say.effects[action]), reason];
  const question = { title: say.questions[action](key), content, action: say.actions[action] };
  confirmThen({ ...question, isFinal: action === "revoke" }, async () => {
    const record = await call<RecordStatus>("status", { key, action, reason: typed() });
    const { changed = 0, offers_withdrawn: offers } = record;
    return () =>
      renew(record, notice("good", say.changed(changed), offers ? ` ${say.withdrawn(offers)}` : ""));
  });
}

function confirmReplacement(desk: Desk, key: string, types: readonly string[], renew: Renew): void {
  const [reason, typed] = reasonField();
  const type = select(types.map((id) => [id, desk.typeLabel(id)]));
  const content = [make("p", {}, say.replaceEffect), field(common.credential, type), reason];
  confirmThen(
    { title: say.replaceTitle(key), content, action: say.replaceAction, isFinal: true },
    async () => {
      const body = { key, credential: type.value, reason: typed() };
      const news = await callToSign<{ parcel: Parcel }>("console/replace", body).then(
        ({ parcel }) => [notice("good", say.replaced), newParcelCard(desk, parcel)],
        (error: unknown) => {
          if (!(error instanceof Refusal && HALF_DONE.includes(error.code ?? ""))) throw error;
          return [notice("bad", `${say.notReplaced} `, ...explanation(error))];
        },
      );
      const record = await readRecord(key);
      return () => renew(record, ...news);
    },
  );
}

/** The types of which the record has a card, and whose registry can give a new one. */
function replaceableTypes({ model }: Desk, { credentials }: RecordStatus): string[] {
  return model.credentials
    .filter(({ key }) => model.registries.some(({ credential }) => credential === key))
    .map(({ id }) => id)
    .filter((id) => credentials.some(({ type, on_paper: onPaper }) => onPaper && type === id));
}

function buttonsFor(desk: Desk, record: RecordStatus, renew: Renew): Child[] {
  const { key, credentials, stopped } = record;
  const has = (wanted: string): boolean => credentials.some(({ status }) => status === wanted);
  const change = (action: Action, className?: string): HTMLElement =>
    button(say.actions[action], () => confirmChange(key, action, renew), className);
  const types = replaceableTypes(desk, record);
  return [
    types.length > 0 &&
      stopped !== "revoked" &&
      button(say.replace, () => confirmReplacement(desk, key, types, renew)),
    has("valid") && change("suspend"),
    (has("suspended") || stopped === "suspended") && change("reinstate"),
    // It is always there, since an offer may be waiting whatever the credentials' status.
    change("revoke", "risky"),
  ];
}

function tablesOf(desk: Desk, { credentials }: RecordStatus): Child[] {
  const held = credentials
    .toReversed()
    .map((credential) => [
      desk.typeLabel(credential.type),
      credential.on_paper ? say.onPaper : say.digital,
      statusBadge(credential.status),
      timeText(credential.issued_at),
      credential.expires_at === null ? say.never : timeText(credential.expires_at),
    ]);
  const history = credentials
    .flatMap(({ type, changes }) => changes.map((change) => ({ ...change, type })))
    .sort((a, b) => a.time.localeCompare(b.time))
    .reverse()
    .map(({ time, type, status, cause, reason }) => [
      timeText(time),
      desk.typeLabel(type),
      statusBadge(status),
      words.causes[cause],
      reason ?? "",
    ]);
  const section = (name: string, columns: string[], rows: Child[][]): Child =>
    rows.length > 0 && make("div", {}, make("h3", {}, name), table(name, columns, rows));
  return [
    credentials.length === 0 && notice("warn", say.noCredential),
    section(say.credentials, [common.credential, say.form, common.status, say.issued, say.expires], held),
    section(
      say.history,
      [common.when, common.credential, common.status, common.cause, common.reason],
      history,
    ),
  ];
}

export function showRecord(desk: Desk, view: HTMLElement, first: RecordStatus, goBack: () => void): void {
  const renew: Renew = (record, ...news) => {
    const buttons = desk.may("registrar") ? buttonsFor(desk, record, renew) : [];
    fill(
      view,
      card(
        heading(title(say.title(record.key)), ...buttons),
        ...news,
        ...tablesOf(desk, record),
        actions(
          button(say.back, goBack, "small"),
          desk.may("auditor") && button(words.screens.audit, () => desk.show("audit", record.key), "small"),
        ),
      ),
    );
    goTo(view, "nearest");
  };
  renew(first);
}
