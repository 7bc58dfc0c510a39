/** Finds the records that the store knows and the source no longer has. */

import { ClaimsmithError } from "../../errors.ts";
import { KeyHashes } from "../../registry/read/keys.ts";
import type { Registry } from "../../registry/types.ts";
import { refreshKeysAfter } from "../../store/grants.ts";
import { scopesOf } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import type { Database } from "../../store/tables.ts";
import { offeredKeysAfter } from "../../store/waiting-offers.ts";
import type { Job } from "../bulk/drafts.ts";
import type { Assessor } from "./assess.ts";
import type { Attendance } from "./attendance.ts";
import { type Census, looksAfter } from "./census.ts";
import type { Syncing } from "./diff.ts";
import { IdSet } from "./id-set.ts";

type KeysAfter = (db: Database, type: string, time: number, after: string) => Promise<string[]>;

export interface Absences {
  /** Live credentials whose record is gone, or no longer passes `where`. */
  readonly gone: IdSet;
  /** The keys of such records that have an offer. */
  readonly goneOffers: readonly string[];
  /** And of those that have a refresh token, which may have outlived all their credentials. */
  readonly goneGrants: readonly string[];
  /** How many of `gone` belong to a scope, in a sync that names none. */
  readonly goneFromScopes: number;
  /** In a sync of one scope: how many live credentials belong to no scope, and are not in the source. */
  readonly unscoped: number;
  /** The first refused row that casts doubt on the source. While there is one, only a row's own mark ends a record. */
  readonly doubtfulRow?: number;
}

const refusal = ({ name }: Registry, cause: string): ClaimsmithError =>
  new ClaimsmithError("invalid_source", `${name} ${cause}. Nothing was changed.`);

/** Refuses a source that has no rows, or whose last is broken. */
export function checkLastRow(registry: Registry): void {
  const row = registry.lastRow;
  if (row === undefined) throw refusal(registry, "has no rows");
  if (row.fault !== undefined)
    throw refusal(registry, `seems cut off: its last row, ${row.number}, is broken`);
}

export class RollCall {
  /** The live credentials, and the records with an offer, that this sync looks after. */
  size: number;
  /** Whether there are offers or refresh tokens, which are found by record key. */
  needsKeys = false;
  readonly #job: Job;
  readonly #store: Store;
  readonly #assessor: Assessor;
  /** The credentials that no row has answered for yet, and those of other scopes. */
  readonly #unseen: IdSet;
  readonly #elsewhere: IdSet;
  readonly #misplaced: IdSet;
  readonly #ended = new IdSet();
  readonly #keys = { present: new KeyHashes(), ended: new KeyHashes() };
  #doubtfulRow: number | undefined;
  readonly #openRows: Attendance["openRows"][number][] = [];

  /** It uses the census up. */
  static async start(syncing: Syncing, census: Census<IdSet>): Promise<RollCall> {
    const rollCall = new RollCall(syncing, census);
    rollCall.needsKeys =
      syncing.assessor.terms.hasOffers || (await rollCall.#page(refreshKeysAfter, "")).length > 0;
    return rollCall;
  }

  private constructor({ job, ledger, assessor }: Syncing, { own, elsewhere, misplaced }: Census<IdSet>) {
    this.#job = job;
    this.#store = ledger.store;
    this.#assessor = assessor;
    this.#unseen = own;
    this.#elsewhere = elsewhere;
    this.#misplaced = misplaced;
    this.size = own.size;
  }

  /** Before any row is noted: whether nobody has anything that a sync could take away. */
  get isEmpty(): boolean {
    return this.#unseen.size + this.#elsewhere.size === 0 && !this.needsKeys;
  }

  /** Call it in row order. */
  readonly attend = ({ present, ended, doubtfulRow, openRows }: Attendance): void => {
    for (const id of present.ids) {
      if (this.#elsewhere.has(id)) this.size += 1;
      this.#unseen.delete(id);
      this.#elsewhere.delete(id);
    }
    for (const id of ended.ids) this.#ended.add(id);
    for (const key of present.keys) this.#keys.present.add(key);
    for (const key of ended.keys) this.#keys.ended.add(key);
    this.#doubtfulRow ??= doubtfulRow;
    this.#openRows.push(...openRows);
  };

  /** Refuses a source that seems cut off. `changedRows` are those for which something is to be signed or revoked. */
  async finish(changedRows: IdSet): Promise<Absences> {
    await this.#checkWhole(changedRows);
    const doubtfulRow = this.#doubtfulRow;
    const gone = doubtfulRow === undefined ? this.#unseen : this.#unseen.intersection(this.#ended);
    const isScoped = this.#assessor.terms.scope !== undefined;
    const misplaced = (isScoped ? this.#elsewhere : gone).intersection(this.#misplaced).size;
    const offers = await this.#findGone(offeredKeysAfter);
    this.size += offers.owned;
    const isWhole = this.#job.registry.partial === undefined;
    return {
      gone,
      goneOffers: offers.gone,
      goneGrants: isWhole ? (await this.#findGone(refreshKeysAfter)).gone : [],
      doubtfulRow,
      goneFromScopes: isScoped ? 0 : misplaced,
      unscoped: isScoped ? misplaced : 0,
    };
  }

  /** Goes through record keys page by page. `owned` counts those that this sync looks after. */
  async #findGone(keysAfter: KeysAfter): Promise<{ gone: string[]; owned: number }> {
    if (!this.needsKeys) return { gone: [], owned: 0 };
    const { type } = this.#assessor.kind;
    const [isPresent, isEnded] = [this.#keys.present.lookup(), this.#keys.ended.lookup()];
    const gone: string[] = [];
    let owned = 0;
    for (let after: string | undefined = ""; after !== undefined; ) {
      const keys = await this.#page(keysAfter, after);
      const absent = keys.filter((key) => !isPresent(key));
      const scopes = await this.#store.read((db) => scopesOf(db, absent, type));
      const own = absent.filter((key) => looksAfter(this.#assessor.terms.scope, scopes.get(key)));
      owned += keys.length - absent.length + own.length;
      gone.push(...own.filter((key) => this.#doubtfulRow === undefined || isEnded(key)));
      after = keys.at(-1);
    }
    return { gone, owned };
  }

  #page(keysAfter: KeysAfter, after: string): Promise<string[]> {
    return this.#store.read((db) => keysAfter(db, this.#assessor.kind.type, this.#job.time.issuedAt, after));
  }

  /** A file cut inside its last cell shows as a last record that changed or left, with those after it gone. */
  async #checkWhole(changedRows: IdSet): Promise<void> {
    const { registry } = this.#job;
    checkLastRow(registry);
    const keys = this.#openRows.map(({ key }) => key);
    const histories = await this.#store.read((db) => this.#assessor.histories(db, keys));
    for (const { key, row } of this.#openRows) {
      const history = histories.get(key) ?? [];
      const leaving = history.filter(({ id }) => this.#unseen.has(id)).length;
      const isAffected = leaving > 0 || (history.length > 0 && changedRows.has(row));
      const which = row === registry.lastRow?.number ? "its last row" : "the last row of one of its files";
      if (isAffected && this.#unseen.size > leaving)
        throw refusal(
          registry,
          `seems cut off: ${which}, ${row}, has changed and has no line end, and records are missing. If it is whole, add a line end`,
        );
    }
  }
}
