import { ClaimsmithError, invalidArgument } from "../errors.ts";
import type { StatusReader } from "../issuer/status/own-status.ts";
import type { StoreAdmin, StoreLocation } from "../issuer/store-admin.ts";
import type { OwnStatus } from "../verifier/status.ts";
import { withOwnIssuer } from "../verifier/trust/own-issuer.ts";
import type { Trust } from "../verifier/trust/read-trust.ts";
import { actorOf } from "./actor.ts";
import type { Context } from "./context.ts";
import { readSettings, requireSetting, type Settings } from "./settings.ts";

/** `env:NAME` keeps a password out of the project file and the list of processes. */
export function storeAddress(context: Context, settings: Settings): string {
  const address = requireSetting(settings, "store");
  if (!address.startsWith("env:")) return address;
  const name = address.slice("env:".length);
  const value = context.environment.variables[name];
  if (value) return value;
  throw invalidArgument(`The store is in the environment variable ${name}, which is not set.`);
}

export function storeLocation(context: Context, settings: Settings): StoreLocation {
  return { address: storeAddress(context, settings), cwd: context.environment.cwd };
}

/** Runs `work` on the store that the settings name, and closes it. */
export async function withStore<T>(
  context: Context,
  settings: Settings,
  work: (store: StoreAdmin) => Promise<T>,
  { create = false } = {},
): Promise<T> {
  const { StoreAdmin } = await import("../issuer/store-admin.ts");
  const store = await StoreAdmin.open(storeLocation(context, settings), settings.issuer, {
    create,
    actor: actorOf(context),
  });
  return work(store).finally(() => store.close());
}

/** Lets an issuer verify its own credentials before anything is published. The store opens only when needed. */
export function projectStatus(context: Context, settings: Settings): OwnStatus | undefined {
  if (settings.store === undefined) return undefined;
  const location = storeLocation(context, settings);
  let reader: Promise<StatusReader | undefined> | undefined;
  return async (...entry) => {
    reader ??= import("../issuer/status/own-status.ts").then(({ openStatusReader }) =>
      openStatusReader(location),
    );
    return (await reader)?.statusAt(...entry);
  };
}

/** Adds the store's signing keys to the project's own trust file, so that a rotation needs no edit. Any other trust file is left as it is. */
export async function withProjectKeys(context: Context, settings: Settings, trust: Trust): Promise<Trust> {
  const { issuer, store } = settings;
  const isPinned = trust.issuers.some(({ id, keys }) => id === issuer && keys !== undefined);
  if (issuer === undefined || store === undefined || !isPinned) return trust;
  const { trust: ownFile } = await readSettings(context, {});
  if (ownFile === undefined || context.path(ownFile) !== context.path(settings.trust ?? "")) return trust;
  const keys = await withStore(context, settings, (admin) => admin.keyStates()).catch((error: unknown) => {
    if (error instanceof ClaimsmithError && ["no_store", "wrong_store"].includes(error.code)) return [];
    throw error;
  });
  return keys.length === 0 ? trust : withOwnIssuer(trust, issuer, keys);
}
