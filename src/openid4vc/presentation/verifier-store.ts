/** The store of a service that only verifies: its tokens, sessions, audit trail and waiting requests. */
import { randomText } from "../../crypto/random.ts";
import { Secret } from "../../crypto/secret.ts";
import { ClaimsmithError } from "../../errors.ts";
import { readSetting, writeSetting } from "../../store/settings.ts";
import { openEmptyStore, openStore } from "../../store/store.ts";
import type { Database } from "../../store/tables.ts";
import type { ServiceContext } from "../context.ts";

/** Stands where an issuer's id would, so that no issuer takes the store over, and with it the admins' tokens. */
const OWNER = "a service that only verifies";

async function checkNotAnIssuers(db: Database): Promise<void> {
  const owner = (await readSetting(db, "issuer")) ?? OWNER;
  if (owner === OWNER) return;
  throw new ClaimsmithError(
    "wrong_store",
    `This store belongs to the issuer ${owner}, and was left as it is. A service that only verifies needs a store of its own.`,
  );
}

/** With no address it is in memory. */
export async function openVerifierStore(
  address: string | undefined,
  cwd?: string,
): Promise<Pick<ServiceContext, "store" | "secret">> {
  const store = await (address === undefined
    ? openEmptyStore()
    : openStore(address, { create: true, cwd, check: checkNotAnIssuers }));
  try {
    return await store.write(async (tx) => {
      // Again under the lock, since an issuer may be starting on the same empty store.
      await checkNotAnIssuers(tx);
      const salt = (await readSetting(tx, "salt")) ?? randomText(32);
      await writeSetting(tx, "issuer", OWNER);
      await writeSetting(tx, "salt", salt);
      return { store, secret: new Secret(salt) };
    });
  } catch (error) {
    await store.close();
    throw error;
  }
}
