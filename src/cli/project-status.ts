import { ClaimsmithError } from "../errors.ts";
import type { StatusReader } from "../issuer/ledger/own-status.ts";
import type { Store } from "../store/store.ts";
import type { OwnStatus } from "../verifier/status.ts";
import type { Context } from "./context.ts";
import type { Settings } from "./settings.ts";
import { storeAddress } from "./store-address.ts";

export interface ProjectStatus {
  readonly ownStatus?: OwnStatus;
  close(): Promise<void>;
}

/** Lets an issuer verify its own credentials before anything is published. The store opens at first need. */
export function projectStatus(context: Context, settings: Settings): ProjectStatus {
  let store: Store | undefined;
  let opening: Promise<StatusReader | undefined> | undefined;

  async function open(): Promise<StatusReader | undefined> {
    const [{ openStore }, { StatusReader }] = await Promise.all([
      import("../store/store.ts"),
      import("../issuer/ledger/own-status.ts"),
    ]);
    try {
      store = await openStore(storeAddress(context, settings), {
        create: false,
        cwd: context.environment.cwd,
      });
      return new StatusReader(store);
    } catch (error) {
      if (error instanceof ClaimsmithError && error.code === "no_store") return undefined;
      throw error;
    }
  }

  const ownStatus: OwnStatus = async (issuer, uri, index) => {
    opening ??= open();
    return (await opening)?.statusAt(issuer, uri, index);
  };
  return {
    ownStatus: settings.store === undefined ? undefined : ownStatus,
    close: async () => store?.close(),
  };
}
