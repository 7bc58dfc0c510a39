/** Making offers, and reading one that was given by reference. */

import { randomInt } from "node:crypto";
import { randomText } from "../crypto/random.ts";
import type { Secret } from "../crypto/secret.ts";
import { ClaimsmithError } from "../errors.ts";
import type { JsonObject } from "../json.ts";
import type { RecordRow } from "../registry/types.ts";
import { SERVICE_LIMITS } from "../service-limits.ts";
import { recordAudit } from "../store/audit.ts";
import { lastChangeId } from "../store/changes.ts";
import { insertOffers, offerWithCode } from "../store/offers.ts";
import type { OfferRow, Transaction } from "../store/tables.ts";
import type { Actor } from "./audit/actor.ts";
import type { Job } from "./bulk/drafts.ts";
import type { Ledger } from "./ledger/ledger.ts";
import { StopGuard } from "./ledger/stops.ts";
import type { Candidate } from "./plan.ts";
import { checkRecovered } from "./upkeep/backup-mark.ts";
import { only } from "./zip.ts";

export const PRE_AUTHORIZED_GRANT = "urn:ietf:params:oauth:grant-type:pre-authorized_code";
const PIN_DIGITS = 6;

/** What is sealed in an offer: all that is needed to work its claims out again on the day of issue. */
export interface OfferedClaims {
  /** The credential type's key, which is its id in the issuer metadata. */
  readonly configuration: string;
  readonly candidate: Candidate;
  /** Whose codes the candidate's `ownCodes` holds. */
  readonly system?: string;
  /** It was made for a stopped record on purpose. */
  readonly includeStopped?: boolean;
}

export interface OfferTerms {
  /** Whose codes the candidates' `ownCodes` hold. */
  readonly system?: string;
  /** Default: an hour. */
  readonly lifeSeconds?: number;
  readonly withPin?: boolean;
  readonly byReference?: boolean;
  readonly includeStopped?: boolean;
  /** The sync that makes it. */
  readonly run?: number;
  /** Who makes it. Needed unless a sync does. */
  readonly actor?: Actor;
}

/** The type, and the time of the offer. */
type Occasion = Pick<Job, "plan" | "time">;

export interface Offer {
  readonly offer_uri: string;
  readonly tx_code?: string;
  readonly expires_at: string;
}

/**
 * An offer for one row of a registry.
 *
 * @example
 * const deliverOffers = (offers: readonly RowOffer[]) => sendLetters(offers.map(({ key, offer_uri }) => [key, offer_uri]));
 */
export interface RowOffer extends Offer {
  readonly key: string | null;
  readonly row: number;
}

/** A record that has passed the type's plan, with its row if it has one. */
type Offered = Candidate & { readonly source?: { readonly number: number } };

export const codeDigest = (secret: Secret, code: string): string =>
  secret.digest(["offer code digest", code]);

export const pinDigest = (secret: Secret, code: string, pin: string): string =>
  secret.digest(["offer pin", code, pin]);

/** The code follows from the reference, so every reading gives the same offer and the store holds neither. */
const codeFor = (secret: Secret, reference: string): string => secret.digest(["offer code", reference]);

export function openClaims(secret: Secret, offer: OfferRow): OfferedClaims {
  return JSON.parse(secret.open(offer.sealed_claims, `offer ${offer.code_digest}`));
}

function offerObject(url: string, configuration: string, code: string, withPin: boolean): JsonObject {
  const grant = {
    "pre-authorized_code": code,
    ...(withPin && { tx_code: { input_mode: "numeric", length: PIN_DIGITS } }),
  };
  return {
    credential_issuer: url,
    credential_configuration_ids: [configuration],
    grants: { [PRE_AUTHORIZED_GRANT]: grant },
  };
}

function prepareOffer(
  { secret, url }: Ledger,
  { plan: { type }, time: { issuedAt: now } }: Occasion,
  {
    system,
    lifeSeconds = SERVICE_LIMITS.offerSeconds,
    withPin = false,
    byReference,
    includeStopped,
    run,
  }: OfferTerms,
  { record, ownCodes, key, subject, holderKey, source }: Offered,
): { offer: Offer; row: Omit<OfferRow, "last_change"> } {
  const reference = randomText(24);
  const code = codeFor(secret, reference);
  const digest = codeDigest(secret, code);
  const pin = withPin ? String(randomInt(10 ** PIN_DIGITS)).padStart(PIN_DIGITS, "0") : undefined;
  const candidate = { record, ownCodes, key, subject, holderKey };
  const claims: OfferedClaims = { configuration: type.key, candidate, system, includeStopped };
  const query = byReference
    ? `credential_offer_uri=${encodeURIComponent(`${url}/offers/${reference}`)}`
    : `credential_offer=${encodeURIComponent(JSON.stringify(offerObject(url, type.key, code, withPin)))}`;
  return {
    offer: {
      offer_uri: `openid-credential-offer://?${query}`,
      tx_code: pin,
      expires_at: new Date((now + lifeSeconds) * 1000).toISOString(),
    },
    row: {
      code_digest: digest,
      pin_digest: pin === undefined ? null : pinDigest(secret, code, pin),
      wrong_pins: 0,
      token_digest: null,
      record_key: key ?? null,
      type: type.id,
      sealed_claims: secret.seal(JSON.stringify(claims), `offer ${digest}`),
      expires_at: now + lifeSeconds,
      run_id: run ?? null,
      source_row: source?.number ?? null,
    },
  };
}

export function checkOfferLife(seconds: number): void {
  if (seconds <= SERVICE_LIMITS.longestOfferSeconds) return;
  const days = SERVICE_LIMITS.longestOfferSeconds / (24 * 60 * 60);
  throw new ClaimsmithError("limit_exceeded", `An offer can be good for ${days} days at most.`);
}

/** Makes the offers of one type, under the same policy as its credentials. */
export class Offering {
  readonly stops: StopGuard;
  readonly #ledger: Ledger;
  readonly #occasion: Occasion;
  readonly #terms: OfferTerms;

  constructor(ledger: Ledger, occasion: Occasion, terms: OfferTerms) {
    checkOfferLife(terms.lifeSeconds ?? 0);
    this.stops = new StopGuard(occasion.plan.type.id, ledger.policy, terms.includeStopped);
    this.#ledger = ledger;
    this.#occasion = occasion;
    this.#terms = terms;
  }

  /** Throws `record_stopped` where the policy refuses the record. */
  async offerOne(candidate: Offered): Promise<Offer & { readonly warnings?: readonly string[] }> {
    const made = await this.#ledger.store.write((tx) => this.#offer(tx, [candidate]));
    this.stops.checkNoneRefused();
    const warnings = this.stops.warnings();
    return { ...only(made).offer, ...(warnings.length > 0 && { warnings }) };
  }

  /** In their order, without those that the policy refuses. */
  async offerRows(tx: Transaction, rows: readonly RecordRow[]): Promise<RowOffer[]> {
    return (await this.#offer(tx, rows)).map(({ candidate: { key = null, source }, offer }) => ({
      key,
      row: source.number,
      ...offer,
    }));
  }

  async #offer<T extends Offered>(
    tx: Transaction,
    candidates: readonly T[],
  ): Promise<{ candidate: T; offer: Offer }[]> {
    await checkRecovered(tx);
    const stopped = await this.stops.meet(
      tx,
      candidates.flatMap(({ key }) => key ?? []),
    );
    const allowed = candidates.filter(({ key = "" }) => !(this.stops.refuses && stopped.has(key)));
    const made = allowed.map((candidate) => ({
      candidate,
      ...prepareOffer(this.#ledger, this.#occasion, this.#terms, candidate),
    }));
    const lastChange = await lastChangeId(tx);
    await insertOffers(
      tx,
      made.map(({ row }) => ({ ...row, last_change: lastChange })),
    );
    await this.#audit(tx, allowed);
    return made;
  }

  async #audit(tx: Transaction, offered: readonly Offered[]): Promise<void> {
    const { run, actor, includeStopped } = this.#terms;
    // A sync has one entry, which its offers name.
    if (run !== undefined) return;
    if (actor === undefined) throw new RangeError("An offer outside a sync needs an actor.");
    const details = { type: this.#occasion.plan.type.id, include_stopped: includeStopped || undefined };
    await recordAudit(
      tx,
      actor,
      offered.map(({ key }) => ({ action: "offer", key, details })),
    );
  }
}

export async function readOffer(
  { store, secret, url }: Ledger,
  reference: string,
  now: number,
): Promise<JsonObject> {
  const code = codeFor(secret, reference);
  const offer = await store.read((db) => offerWithCode(db, codeDigest(secret, code), now));
  if (offer === undefined) throw new ClaimsmithError("not_found", "The offer is unknown, used or expired.");
  return offerObject(url, openClaims(secret, offer).configuration, code, offer.pin_digest !== null);
}
