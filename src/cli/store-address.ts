import { ClaimsmithError } from "../errors.ts";
import type { Store } from "../store/store.ts";
import type { Context } from "./context.ts";
import { requireSetting, type Settings } from "./settings.ts";

/** `env:NAME` keeps a password out of the project file and the list of processes. */
export function storeAddress(context: Context, settings: Settings): string {
  const address = requireSetting(settings, "store");
  if (!address.startsWith("env:")) return address;
  const name = address.slice("env:".length);
  const value = context.environment.variables[name];
  if (value) return value;
  throw new ClaimsmithError(
    "invalid_argument",
    `The store is in the environment variable ${name}, which is not set.`,
  );
}

/** Runs `work` on the store that the settings name, and closes it. */
export async function withStore<T>(
  context: Context,
  settings: Settings,
  { create }: { create: boolean },
  work: (store: Store) => Promise<T>,
): Promise<T> {
  const [{ openStore }, { checkOwner }] = await Promise.all([
    import("../store/store.ts"),
    import("../issuer/ledger/ledger.ts"),
  ]);
  const store = await openStore(storeAddress(context, settings), { create, cwd: context.environment.cwd });
  try {
    const { issuer } = settings;
    if (issuer !== undefined) await store.read((db) => checkOwner(db, issuer));
    return await work(store);
  } finally {
    await store.close();
  }
}

/** `user` names what needs the job queue, at the start of a sentence. */
export function postgresAddress(context: Context, settings: Settings, user: string): string {
  const address = settings.store === undefined ? "" : storeAddress(context, settings);
  if (/^postgres(ql)?:\/\//i.test(address)) return address;
  throw new ClaimsmithError("invalid_argument", `${user} needs a postgres:// store.`);
}
