/** A lost card is revoked and replaced alone: its record is not stopped, and its other credentials stay. */
import { ClaimsmithError } from "../errors.ts";
import { groupBy } from "../group-by.ts";
import { allowOptions } from "../options.ts";
import { recordAudit } from "../store/audit.ts";
import { changeByIds, credentialsOf } from "../store/credentials.ts";
import type { CredentialRow, Transaction } from "../store/tables.ts";
import type { Authority } from "./authority.ts";
import { encodingOf, type Format, PAPER_FORMATS } from "./formats.ts";
import { stopsOf } from "./ledger/stops.ts";
import type { IssuingPlan } from "./plan.ts";
import { type RegistrySetting, registriesOf } from "./project.ts";
import { RecordFinder } from "./record-finder.ts";
import { recordKeyOf } from "./record-key.ts";

/**
 * Which card was lost, and where its record is.
 *
 * @example
 * await issuer.replaceCard("00731", { registry: { source: "registry.csv", mapping: "mapping.yaml" } });
 */
export interface ReplaceOptions {
  /** `type` and `format` are needed only where the record has had cards of several. */
  readonly type?: string;
  readonly format?: Format;
  /** Default: the type's entry in `registries`. */
  readonly registry?: RegistrySetting;
  /** Kept in the store in clear, so keep personal data out of it. */
  readonly reason?: string;
}

/**
 * The new card, and how many earlier ones were revoked.
 *
 * @example
 * const { credential, revoked }: Replacement = await issuer.replaceCard("00731");
 */
export interface Replacement {
  readonly key: string;
  readonly credential: string;
  readonly revoked: number;
}

/** The plan that made the record's newest card. */
async function planOfCard(
  authority: Authority,
  history: readonly CredentialRow[],
  { format }: ReplaceOptions,
): Promise<IssuingPlan> {
  const formatsOf = (row: CredentialRow): Format[] =>
    PAPER_FORMATS.filter((name) => (format ?? name) === name && encodingOf(name).format === row.format);
  const cards = history.filter((row) => formatsOf(row).length > 0);
  const newest = cards.at(-1);
  if (newest === undefined)
    throw new ClaimsmithError("unknown_key", "Nothing was done: the store has no such card for this key.");
  const kinds = [...groupBy(cards, (row) => `${row.type} as ${formatsOf(row)[0]}`).keys()];
  if (kinds.length > 1)
    throw new ClaimsmithError(
      "invalid_argument",
      `Nothing was done: the record has ${kinds.join(" and ")}. Name the type and the format of the lost card.`,
    );
  const plans = await Promise.all(formatsOf(newest).map((name) => authority.plan(newest.type, name)));
  return (
    plans.find(({ formDigest }) => formDigest === newest.form) ??
    authority.plan(newest.type, formatsOf(newest)[0])
  );
}

/** The lost card is revoked even where its record can get no new one, which is then thrown. */
export async function replaceCard(
  authority: Authority,
  typedKey: string,
  options: ReplaceOptions = {},
  variables = process.env,
): Promise<Replacement> {
  allowOptions(options, ["type", "format", "registry", "reason"]);
  if (typeof typedKey !== "string") throw new ClaimsmithError("invalid_argument", "A record key is text.");
  const key = recordKeyOf(typedKey);
  const { store } = await authority.ledger();
  const named = options.type === undefined ? undefined : authority.model.credential(options.type).id;
  const plan = await planOfCard(
    authority,
    await store.read((db) => credentialsOf(db, [key], named)),
    options,
  );
  const { id: type } = plan.type;
  const time = plan.timeAt(authority.now());

  const registries = options.registry
    ? [{ ...options.registry, type: plan.type.key }]
    : registriesOf(authority.project);
  const finder = new RecordFinder(authority, variables, registries);
  if (!finder.types.includes(plan.type))
    throw new ClaimsmithError(
      "invalid_argument",
      `Nothing was done: "registries" has no ${type}. Name the source to read the record from.`,
    );
  const found = await finder.find(plan, time, key).finally(() => finder.close());

  const { reason } = options;
  let revoked = 0;
  async function revokeCards(tx: Transaction): Promise<void> {
    const cards = (await credentialsOf(tx, [key], type)).filter(({ format }) => format === plan.form.format);
    const change = { status: "revoked", cause: "lost", time: time.issuedAt, reason } as const;
    revoked = await changeByIds(
      tx,
      cards.map(({ id }) => id),
      change,
    );
    const details = { type, credentials: revoked, cause: change.cause };
    if (revoked > 0) await recordAudit(tx, authority.actor, { action: "revoke", key, reason, details });
  }
  const noNewCard = (cause: string): string =>
    `The lost card is revoked, which verifiers see once the status lists are published. There is no new card: ${cause}.`;
  if (found === undefined || "problems" in found) {
    await store.write(revokeCards);
    if (found === undefined)
      throw new ClaimsmithError("unknown_key", noNewCard("the registry no longer has the record"));
    const causes = found.problems.map(({ path = "the record", message }) => `${path} ${message}`);
    throw new ClaimsmithError("invalid_record", noNewCard(causes.join("; ")), { problems: found.problems });
  }
  const issuance = await authority.issuance(plan, time, { event: { action: "replace", reason } });
  const [issued] = await issuance.issue([found.draft], async (tx) => {
    await revokeCards(tx);
    // Whatever the policy: reporting a loss must not be a way to end a suspension.
    const stops = await stopsOf(tx, [key], type, { stopped_records: "refuse" });
    return [stops.size > 0 ? "dropped" : "valid"];
  });
  if (issued === undefined)
    throw new ClaimsmithError("record_stopped", noNewCard("the record was revoked or suspended by hand"));
  return { key, credential: issued.credential, revoked };
}
