import { count } from "../../count.ts";
import type { StoreAdmin } from "../../issuer/store-admin.ts";
import { type Context, printable } from "../context.ts";
import { type CommonFlags, readSettings } from "../settings.ts";
import { withStore } from "../store-access.ts";
import { alignColumns, jsonLines } from "../wording.ts";

export interface WithdrawFlags extends CommonFlags {
  readonly reason?: string;
}

export async function printPublished(context: Context, store: StoreAdmin): Promise<void> {
  await context.print(JSON.stringify({ keys: await store.publishedKeys() }));
  context.tell('Run "claimsmith status publish". Verifiers that pin your keys need the list above.');
}

export async function withdraw(context: Context, kid: string, flags: WithdrawFlags): Promise<void> {
  await withStore(context, await readSettings(context, flags), async (store) => {
    const revoked = await store.withdrawKey(kid, flags.now ?? new Date(), flags.reason);
    context.tell(
      `Withdrew the key and revoked ${count(revoked, "credential")}. The next sync replaces them, or asks for new offers.`,
    );
    await printPublished(context, store);
  });
}

export async function list(context: Context, flags: CommonFlags): Promise<void> {
  const keys = await withStore(context, await readSettings(context, flags), (store) => store.keys());
  const cells = keys.map((key) => Object.values(key).map(printable));
  await context.print(flags.json ? jsonLines(keys) : alignColumns(cells));
}
