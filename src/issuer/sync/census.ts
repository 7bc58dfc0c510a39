/** Lists the live credentials that a sync must find a row for. */

import { type CredentialKind, type IdRange, liveIdsIn } from "../../store/credentials.ts";
import type { Store } from "../../store/store.ts";
import { type IdPages, IdSet } from "./id-set.ts";

export interface CensusQuery {
  readonly kind: CredentialKind;
  readonly scope: string | undefined;
  readonly time: number;
}

export interface Census<Ids = IdPages> {
  /** Those that the sync looks after, and those of other scopes. */
  readonly own: Ids;
  readonly elsewhere: Ids;
  /** Those in a scope, for a sync that names none, or in no scope, for one that does. */
  readonly misplaced: Ids;
}

/** A sync that names no scope looks after all records. */
export const looksAfter = (own: string | undefined, scope: string | null | undefined): boolean =>
  own === undefined || scope === own;

export async function takeCensus(
  store: Store,
  { kind, scope, time }: CensusQuery,
  range: IdRange = { after: 0, last: Number.MAX_SAFE_INTEGER },
): Promise<Census<IdSet>> {
  const census = { own: new IdSet(), elsewhere: new IdSet(), misplaced: new IdSet() };
  for (let after: number | undefined = range.after; after !== undefined; ) {
    const rest: IdRange = { ...range, after };
    const page = await store.read((db) => liveIdsIn(db, kind, time, rest));
    for (const credential of page) {
      (looksAfter(scope, credential.scope) ? census.own : census.elsewhere).add(credential.id);
      if ((credential.scope === null) !== (scope === undefined)) census.misplaced.add(credential.id);
    }
    after = page.at(-1)?.id;
  }
  return census;
}
