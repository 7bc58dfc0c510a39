import { invalidArgument } from "../../errors.ts";
import type { Context } from "../context.ts";
import { PROJECT_FILE, readSettings, type Settings } from "../settings.ts";
import { DEFAULT_STORE } from "./defaults.ts";

/** The settings of `serve --verify-only`. In an issuer's folder it takes neither that issuer's store, nor its address and staff. */
export async function readVerifierSettings(context: Context, flags: Settings): Promise<Settings> {
  const settings = await readSettings(context, flags);
  if (settings.issuer === undefined) return { ...settings, store: settings.store ?? DEFAULT_STORE };
  // The store would refuse by itself, but not before the issuer has first used it.
  const { store: issuersStore = DEFAULT_STORE } = await readSettings(context, {});
  if (flags.store !== undefined && context.path(flags.store) === context.path(issuersStore))
    throw invalidArgument(
      `--store names the store of the issuer in ${PROJECT_FILE}. A service that only verifies needs a store of its own.`,
    );
  const memory =
    flags.store === undefined ? " Without --store, all is kept in memory and no named token works." : "";
  context.tell(
    `warning: ${PROJECT_FILE} describes an issuer, so only its name, trust and model are used.${memory}`,
  );
  const { project, trust, model } = settings;
  return { project, trust, model, store: flags.store, url: flags.url, passphrase: flags.passphrase };
}
