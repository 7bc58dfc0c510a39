import { lastChangeId } from "../../store/changes.ts";
import { allLists } from "../../store/lists.ts";
import type { Store } from "../../store/store.ts";
import type { Identity } from "../identity.ts";
import { checkRecovered } from "../upkeep/backup-mark.ts";
import { signList } from "./publication.ts";
import { readStatuses } from "./statuses.ts";

/** How long a verifier may keep a list before it fetches again. */
const TTL_SECONDS = 60;
const LIFE_SECONDS = 60 * 60;

interface SignedList {
  readonly lastChange: number;
  readonly issuedAt: number;
  readonly token: Promise<string>;
}

/** Gives a list as it stands now. It is signed anew only after a status has changed, or a minute has passed. */
export function statusListReader(
  store: Store,
  identity: Identity,
  seconds: () => number,
  lifeSeconds: number = LIFE_SECONDS,
): (id: number) => Promise<string | undefined> {
  const signed = new Map<number, SignedList>();
  return async (id) => {
    const list = (await store.read(allLists)).find((stored) => stored.id === id);
    if (list === undefined) return undefined;
    const lastChange = await store.read(lastChangeId);
    const issuedAt = seconds();
    const kept = signed.get(id);
    if (kept?.lastChange === lastChange && Math.abs(issuedAt - kept.issuedAt) < TTL_SECONDS)
      return kept.token;
    const times = { issuedAt, expiresAt: issuedAt + lifeSeconds, ttl: TTL_SECONDS };
    const token = store
      .read(async (db) => {
        await checkRecovered(db);
        return readStatuses(db, list);
      })
      .then((statuses) => signList(list, statuses, identity, times));
    signed.set(id, { lastChange, issuedAt, token });
    token.catch(() => signed.delete(id));
    return token;
  };
}
