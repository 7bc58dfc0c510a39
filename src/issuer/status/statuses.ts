import { decodeStatusList, encodeStatusList } from "../../formats/status-list/status-list.ts";
import { keptStatuses, markedEntries, saveKeptStatuses } from "../../store/lists.ts";
import { type Database, type ListRow, STATUS, type Transaction } from "../../store/tables.ts";

export const STATUS_BITS = 2;
const ENTRIES_PER_BYTE = 8 / STATUS_BITS;
const MASK = 2 ** STATUS_BITS - 1;

const shiftOf = (entry: number): number => (entry % ENTRIES_PER_BYTE) * STATUS_BITS;

/** The status of every entry of one list. */
export class Statuses {
  readonly #bytes: Uint8Array;

  static allOf(status: number, size: number): Statuses {
    return new Statuses(new Uint8Array(Math.ceil(size / ENTRIES_PER_BYTE)).fill(status * 0b01010101));
  }

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get size(): number {
    return this.#bytes.length * ENTRIES_PER_BYTE;
  }

  at(entry: number): number {
    return ((this.#bytes[Math.floor(entry / ENTRIES_PER_BYTE)] ?? 0) >> shiftOf(entry)) & MASK;
  }

  set(entry: number, status: number): void {
    const position = Math.floor(entry / ENTRIES_PER_BYTE);
    this.#bytes[position] =
      ((this.#bytes[position] ?? 0) & ~(MASK << shiftOf(entry))) | (status << shiftOf(entry));
  }

  /** As `set`, but a revoked entry stays revoked. */
  mark(entry: number, status: number): void {
    if (this.at(entry) !== STATUS.revoked) this.set(entry, status);
  }

  /** Visits each entry that is not valid, and whose status `other` lacks. A revocation there covers any status. */
  forEachLackingIn(other: Statuses, visit: (entry: number, status: number) => void): void {
    const [own, others] = [this.#bytes, other.#bytes];
    for (let position = 0; position < own.length; position++) {
      if (own[position] === others[position]) continue;
      for (let entry = position * ENTRIES_PER_BYTE; entry < (position + 1) * ENTRIES_PER_BYTE; entry++) {
        const [status, theirs] = [this.at(entry), other.at(entry)];
        if (status !== STATUS.valid && theirs !== status && theirs !== STATUS.revoked) visit(entry, status);
      }
    }
  }

  /** How many entries are revoked here, and not in `later`. */
  revocationsLostIn(later: Statuses): number {
    let lost = 0;
    this.forEachLackingIn(later, (_entry, status) => {
      if (status === STATUS.revoked) lost += 1;
    });
    return lost;
  }

  encode(): ReturnType<typeof encodeStatusList> {
    return encodeStatusList(this.#bytes, STATUS_BITS);
  }
}

/** The statuses of entries whose credential was pruned, or is known only from a published list. */
export async function readKept(db: Database, list: ListRow): Promise<Statuses> {
  const lst = await keptStatuses(db, list.id);
  if (lst === undefined) return Statuses.allOf(STATUS.valid, list.size);
  return new Statuses(decodeStatusList({ bits: STATUS_BITS, lst }).bytes);
}

export function saveKept(tx: Transaction, list: ListRow, kept: Statuses): Promise<void> {
  return saveKeptStatuses(tx, list.id, kept.encode().lst);
}

/** The list as verifiers are to see it. */
export async function readStatuses(db: Database, list: ListRow): Promise<Statuses> {
  // In this order, a status that a prune moves meanwhile is read twice, and never missed.
  const marked = await markedEntries(db, list.id);
  const statuses = await readKept(db, list);
  for (const { status, entries } of marked) for (const entry of entries) statuses.mark(entry, status);
  return statuses;
}
