import { ClaimsmithError } from "../errors.ts";
import type { ListSnapshot } from "../issuer/ledger/list-snapshots.ts";
import type { OwnStatus } from "../verifier/status.ts";
import type { Context } from "./context.ts";
import { oneAtATime } from "./one-at-a-time.ts";
import type { Settings } from "./settings.ts";
import { storeAddress } from "./store-address.ts";

/** A long run sees a revocation within this time, and does not query the store for each token. */
const SNAPSHOT_MILLISECONDS = 5000;

/** Lets an issuer verify its own credentials before anything is published. The store opens only when needed. */
export function projectStatus(context: Context, settings: Settings): OwnStatus | undefined {
  if (settings.store === undefined) return undefined;
  const address = storeAddress(context, settings);
  const snapshots = new Map<string, Promise<ListSnapshot | undefined>>();
  // A batch of tokens can name many lists, and a database takes only so many connections.
  const snapshotOf = oneAtATime((uri: string) => takeSnapshot(context, address, uri));
  let clearedAt = performance.now();
  return async (issuer, uri, index, issuedAt) => {
    if (performance.now() - clearedAt > SNAPSHOT_MILLISECONDS) {
      snapshots.clear();
      clearedAt = performance.now();
    }
    const snapshot = snapshots.get(uri) ?? snapshotOf(uri);
    snapshots.set(uri, snapshot);
    const list = await snapshot;
    return list?.issuer === issuer ? list.statusAt(index, issuedAt) : undefined;
  };
}

async function takeSnapshot(
  context: Context,
  address: string,
  uri: string,
): Promise<ListSnapshot | undefined> {
  const [{ openStore }, { snapshotList }] = await Promise.all([
    import("../store/store.ts"),
    import("../issuer/ledger/list-snapshots.ts"),
  ]);
  try {
    const store = await openStore(address, {
      create: false,
      cwd: context.environment.cwd,
    });
    return await store.read((db) => snapshotList(db, uri)).finally(() => store.close());
  } catch (error) {
    if (error instanceof ClaimsmithError && error.code === "no_store") return undefined;
    throw error;
  }
}
