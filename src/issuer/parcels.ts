/**
 * A parcel is what the console made in one go: credentials, cards or offers. It waits in the store, encrypted, until
 * staff say that they have it, so that a lost answer or a closed tab loses nothing.
 */
import { randomText } from "../crypto/random.ts";
import { ClaimsmithError } from "../errors.ts";
import type { RecordRow } from "../registry/types.ts";
import { type AuditAction, recordAudit } from "../store/audit.ts";
import type { OutboxRow } from "../store/migrate-outbox.ts";
import { deleteParcel, insertIntoOutbox, type ParcelRow, parcelsIn, rowsOfParcel } from "../store/outbox.ts";
import type { Transaction } from "../store/tables.ts";
import type { Actor } from "./audit/actor.ts";
import type { Issuance, Issued } from "./issuance.ts";
import type { Ledger } from "./ledger/ledger.ts";
import { stopsOf } from "./ledger/stops.ts";
import type { Offering, RowOffer } from "./offers.ts";
import type { Draft } from "./plan.ts";
import { isoTime } from "./time.ts";

export type ParcelLine = Issued | RowOffer;

export interface Parcel {
  readonly id: string;
  readonly type: string;
  readonly delivery: OutboxRow["delivery"];
  readonly made_at: string;
  readonly count: number;
  /** Where it is for one record. */
  readonly key?: string;
}

/** `system` is whose codes the credential holds, where they were kept. A card can't be printed without knowing it. */
type Sealed = { readonly line: ParcelLine; readonly system?: string };

export type ParcelTerms = Pick<Parcel, "type" | "delivery"> &
  Pick<Sealed, "system"> & { readonly time: number };

const sealedFor = (parcel: string, position: number): string => `parcel ${parcel} ${position}`;

function describe({ parcel: id, type, delivery, made_at: madeAt, count, first_key: key }: ParcelRow): Parcel {
  return {
    id,
    type,
    delivery,
    made_at: isoTime(madeAt),
    count,
    key: count === 1 && key !== null ? key : undefined,
  };
}

/** Fills one new parcel. */
export class Packer {
  readonly #ledger: Ledger;
  readonly #parcel: ParcelRow;
  readonly #system: string | undefined;

  constructor(ledger: Ledger, { type, delivery, time, system }: ParcelTerms) {
    this.#system = system;
    this.#ledger = ledger;
    this.#parcel = { parcel: randomText(16), type, delivery, made_at: time, count: 0, first_key: null };
  }

  /** Nothing while it is empty. */
  get parcel(): Parcel | undefined {
    return this.#parcel.count === 0 ? undefined : describe(this.#parcel);
  }

  /** The lines are safe once it resolves. */
  readonly add = (lines: readonly ParcelLine[]): Promise<void> =>
    this.#ledger.store.write((tx) => this.#addWithin(tx, lines));

  async #addWithin(tx: Transaction, lines: readonly ParcelLine[]): Promise<void> {
    const { count: start, first_key: firstKey, ...shared } = this.#parcel;
    this.#parcel.first_key = firstKey ?? lines[0]?.key ?? null;
    this.#parcel.count += lines.length;
    const rows = lines.map((line, index) => ({
      ...shared,
      position: start + index,
      record_key: line.key ?? null,
      sealed: this.#ledger.secret.seal(
        JSON.stringify({ line, system: this.#system } satisfies Sealed),
        sealedFor(shared.parcel, start + index),
      ),
    }));
    await insertIntoOutbox(tx, rows);
  }

  /** Packs the credentials in the transaction that records them, so that the store has both or neither. */
  async issue(issuance: Issuance, drafts: readonly Draft[]): Promise<Issued[]> {
    const signed = await issuance.sign(drafts);
    return issuance.record(signed, async (tx) => {
      // The policy is about to drop the credentials of stopped records, which must then not be given out.
      const keys = issuance.stops.refuses ? drafts.flatMap(({ key }) => key ?? []) : [];
      const stops = await stopsOf(tx, keys, this.#parcel.type, this.#ledger.policy);
      const kept = signed.map(({ issued }) => issued).filter(({ key = "" }) => !stops.has(key));
      await this.#addWithin(tx, kept);
      return [];
    });
  }

  /** Packs the offers in the transaction that makes them. */
  offer(offering: Offering, rows: readonly RecordRow[]): Promise<void> {
    return this.#ledger.store.write(async (tx) => this.#addWithin(tx, await offering.offerRows(tx, rows)));
  }
}

export async function listParcels({ store }: Ledger): Promise<Parcel[]> {
  return (await store.read((db) => parcelsIn(db))).map(describe);
}

/** Whoever has a parcel's lines can use them, so the trail says who fetched it, and who erased it. */
function recordHandling(tx: Transaction, actor: Actor, action: AuditAction, row: ParcelRow): Promise<void> {
  const { id, key, type, count } = describe(row);
  return recordAudit(tx, actor, { action, key, details: { type, parcel: id, lines: count } });
}

export async function openParcel(
  { store, secret }: Ledger,
  id: string,
  actor: Actor,
): Promise<{ lines: ParcelLine[]; system?: string }> {
  const rows = await store.read((db) => rowsOfParcel(db, id));
  await store.write(async (tx) => {
    const [parcel] = await parcelsIn(tx, id);
    if (parcel === undefined)
      throw new ClaimsmithError("not_found", "The parcel is unknown, or has been removed.");
    await recordHandling(tx, actor, "hand-out.fetch", parcel);
  });
  const opened = rows.map(
    ({ sealed, position }): Sealed => JSON.parse(secret.open(sealed, sealedFor(id, position))),
  );
  return { lines: opened.map(({ line }) => line), system: opened[0]?.system };
}

/** `count` is how many lines the caller knows of: a sync may have added more since. */
export function removeParcel({ store }: Ledger, id: string, count: number, actor: Actor): Promise<void> {
  return store.write(async (tx) => {
    const [parcel] = await parcelsIn(tx, id);
    if (parcel === undefined) return;
    if (parcel.count > count)
      throw new ClaimsmithError(
        "stale_check",
        "Nothing was removed: the parcel has grown. Take it again first.",
      );
    await deleteParcel(tx, id);
    await recordHandling(tx, actor, "hand-out.remove", parcel);
  });
}
