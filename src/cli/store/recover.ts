import { count } from "../../count.ts";
import { ClaimsmithError } from "../../errors.ts";
import { secondsOf } from "../../issuer/time.ts";
import type { Recovery } from "../../issuer/upkeep/recover.ts";
import type { Context } from "../context.ts";
import { readKeyring } from "../key-file.ts";
import { type CommonFlags, readSettings, requireSetting, type Settings } from "../settings.ts";
import { withStore } from "../store-access.ts";
import { PUBLISH_NEXT } from "./upkeep.ts";

export interface RecoverFlags extends CommonFlags {
  readonly newStore?: boolean;
  readonly withoutLists?: boolean;
  readonly revokeUnknown?: boolean;
}

/** The stopped records go to standard output, in the form that `--keys` reads. */
async function report(context: Context, recovery: Recovery): Promise<void> {
  const { lists, revoked, suspended, unknown, shared, offersWithdrawn, tokensRevoked, stopped, warnings } =
    recovery;
  await context.print(stopped.map((stop) => JSON.stringify(stop)));
  const lines = [
    `Read ${count(lists.length, "status list")}: ${count(revoked, "credential")} revoked, ${suspended} suspended, and ${unknown} kept revoked or suspended that the store does not know. New credentials go on a new list.`,
    stopped.length > 0 &&
      `${count(stopped.length, "record is", "records are")} now stopped, as if by hand: a list does not say why it revoked. For those that a sync had only replaced, use "issue --keys FILE --include-stopped".`,
    shared > 0 &&
      `Revoked ${count(shared, "credential")} issued since the restore, whose status entry another may have. The next sync replaces what is needed.`,
    offersWithdrawn > 0 &&
      `Withdrew ${count(offersWithdrawn, "offer")}, which may have been used since the backup.`,
    tokensRevoked > 0 &&
      `Revoked ${count(tokensRevoked, "API token")}, since a backup does not know which were revoked after it. Make new ones with "claimsmith tokens create".`,
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
  for (const line of lines) if (line) context.tell(line);
}

async function takeIn(
  context: Context,
  settings: Settings,
  folder: string | null,
  flags: RecoverFlags,
): Promise<Recovery> {
  const request = {
    issuer: requireSetting(settings, "issuer"),
    keyring: await readKeyring(context, settings),
    folder,
    cwd: context.environment.cwd,
    time: secondsOf(flags.now ?? new Date()),
  };
  return withStore(context, settings, (store) => store.recover(request), { create: flags.newStore }).catch(
    (error: unknown) => {
      if (!(error instanceof ClaimsmithError) || error.code !== "no_store") throw error;
      throw new ClaimsmithError(
        "no_store",
        'There is no store to recover. Restore a backup with "store copy" first, or pass --new-store if you have none.',
      );
    },
  );
}

export async function recover(
  context: Context,
  folder: string | undefined,
  flags: RecoverFlags,
): Promise<void> {
  if (flags.withoutLists && (folder !== undefined || flags.newStore))
    throw new ClaimsmithError(
      "invalid_argument",
      "--without-lists goes with neither a folder nor --new-store.",
    );
  const isRecovery = folder !== undefined || flags.withoutLists;
  if (!isRecovery && (!flags.revokeUnknown || flags.newStore))
    throw new ClaimsmithError(
      "invalid_argument",
      'Name the folder that "status publish" last wrote. If no copy of it is left, pass --without-lists.',
    );
  const settings = await readSettings(context, flags);
  if (isRecovery) await report(context, await takeIn(context, settings, folder ?? null, flags));
  if (flags.revokeUnknown) {
    const lists = await withStore(context, settings, (store) => store.revokeUnknown());
    context.tell(
      `Revoked every entry of ${count(lists, "closed list")} that the store has no credential for.`,
    );
  } else {
    context.tell(
      'What was issued since the backup stays valid, and no record key reaches it. Once its holders have new credentials, end it with "claimsmith store recover --revoke-unknown".',
    );
  }
  context.tell(PUBLISH_NEXT);
}
