import { existsSync } from "node:fs";
import { algorithmNamed } from "../../crypto/algorithms.ts";
import { isInModule, type Keyring, moduleSecret, openKeyring } from "../../crypto/keyring.ts";
import { type Algorithm, type Jwk, thumbprintOf } from "../../crypto/keys.ts";
import type { Signer } from "../../crypto/signer.ts";
import { ClaimsmithError, invalidArgument } from "../../errors.ts";
import type { StoreAdmin } from "../../issuer/store-admin.ts";
import type { Context } from "../context.ts";
import {
  type KeySource,
  namesFile,
  openKeySource,
  readKey,
  readKeySource,
  readSecret,
  secretFor,
} from "../key-file.ts";
import { type CommonFlags, readSettings, requireSetting, type Settings } from "../settings.ts";
import { withStore } from "../store-access.ts";
import { type Replacement, replacementOf } from "./replacement.ts";
import { printPublished } from "./run-keys.ts";

export interface RotateFlags extends CommonFlags {
  readonly to?: string;
  readonly alg?: Algorithm;
  readonly lost?: boolean;
  readonly newSecret?: string;
  readonly newPassphrase?: string;
}

interface Rotation {
  readonly context: Context;
  readonly settings: Settings;
  readonly flags: RotateFlags;
  readonly store: StoreAdmin;
}

/** The key that the settings name. */
interface PresentKey {
  readonly source: KeySource;
  readonly keyring: Keyring;
}

async function openPresentKey(
  context: Context,
  settings: Settings,
  { to, lost }: RotateFlags,
): Promise<PresentKey | undefined> {
  if (lost) return undefined;
  const setting = requireSetting(settings, "key");
  if (namesFile(setting) && to !== undefined && !existsSync(context.path(setting))) return undefined;
  const source = await readKeySource(context, setting, settings);
  const key = await openKeySource(context, source);
  return { source, keyring: await openKeyring(key, secretFor(context, key, settings.secret)) };
}

function openNext({ context, settings, flags }: Rotation, key: Jwk | Signer): Promise<Keyring> {
  const secret = secretFor(context, key, flags.newSecret ?? settings.secret);
  if (secret === undefined && flags.newSecret !== undefined)
    throw invalidArgument("--new-secret is for a key in a hardware module. Any other key is its own secret.");
  return openKeyring(key, secret);
}

/** The secret alone opens the store of a key in a module, so to lose that key costs no reissue. */
async function lostKeyring({ context, settings, store }: Rotation): Promise<Keyring | undefined> {
  const publicKey = (await store.keyStates()).find(({ state }) => state === "active")?.key;
  if (settings.secret === undefined || publicKey === undefined) return undefined;
  const sign = (): never => {
    throw new ClaimsmithError("signer_failed", "The key is lost.");
  };
  const signer = { alg: algorithmNamed(publicKey.alg) ?? "ES256", kid: publicKey.kid ?? "", publicKey, sign };
  return { signer, secret: moduleSecret(readSecret(context, settings.secret)) };
}

async function rotateTo(rotation: Rotation, to: string, present: Keyring | undefined): Promise<void> {
  const { context, settings, flags, store } = rotation;
  const passphrase = flags.newPassphrase ?? settings.passphrase;
  const next = await openNext(rotation, await readKey(context, to, { passphrase }));
  const known = present && (await store.canRotateFrom(present)) ? present : undefined;
  const current = flags.lost ? await lostKeyring(rotation) : known;
  // Between two key files, an old key that is missing or unknown counts as lost without the flag.
  const isBetweenFiles = !isInModule(next) && [to, settings.key ?? ""].every(namesFile);
  if (current === undefined && !flags.lost && !isBetweenFiles) {
    throw new ClaimsmithError(
      "invalid_key",
      "The present key is missing, or has signed nothing in this store. Pass the key that issues as --key, or pass --lost.",
    );
  }
  await store.rotateKey(current, next, flags.now ?? new Date());
  context.tell(
    isInModule(next)
      ? 'Only the key in the module signs now. Set its URI as your "key", and its secret as your "secret".'
      : `Only ${to} signs now. Set it as your key.`,
  );
  if (current === undefined)
    context.tell(
      "warning: Without the old key, the next sync takes every record as changed, and reissues it.",
    );
}

/** The new key is saved before the store relies on it, and the old one is kept. */
async function replaceKey(rotation: Rotation, current: Keyring, replacement: Replacement): Promise<void> {
  const { context, flags, store } = rotation;
  const key = await replacement.stage(flags.alg ?? current.signer.alg);
  try {
    await store.rotateKey(current, await openNext(rotation, key), flags.now ?? new Date());
  } catch (error) {
    // After a lost connection the commit may have gone through, and then the new key is the only active one.
    if (error instanceof Error && "code" in error && error.code !== "store_failed")
      await replacement.discard();
    throw error;
  }
  await replacement.install().catch((error: unknown) => {
    context.tell(`The key that signs now is in ${replacement.pending}. Move it to ${replacement.place}.`);
    throw error;
  });
}

async function rotateInPlace(rotation: Rotation, present: PresentKey, isUnused: boolean): Promise<void> {
  const { context, flags, store } = rotation;
  const { source, keyring } = present;
  const replacement = replacementOf(context, source, await thumbprintOf(keyring.signer.publicKey ?? {}));
  if (!(await store.canRotateFrom(keyring))) {
    throw new ClaimsmithError(
      "invalid_key",
      `${replacement.place} has signed nothing in this store. Use the key that issues, or --to if that is lost.`,
    );
  }
  await replaceKey(rotation, keyring, replacement);
  const advice = isUnused ? "" : "; nothing needs it, so you can destroy it";
  context.tell(`${replacement.place} holds the new key. The old one is in ${replacement.retired}${advice}.`);
  if (flags.newSecret !== undefined)
    context.tell('Only the new secret opens the store. Set it as your "secret".');
}

export async function rotate(context: Context, flags: RotateFlags): Promise<void> {
  const { to } = flags;
  if (to === undefined && (flags.lost || flags.newPassphrase !== undefined))
    throw invalidArgument("--lost and --new-passphrase need --to.");
  const settings = await readSettings(context, flags);
  const present = await openPresentKey(context, settings, flags);
  async function rotateIn(store: StoreAdmin): Promise<void> {
    const rotation = { context, settings, flags, store };
    const isUnused = (await store.keys()).length === 0;
    if (to !== undefined) await rotateTo(rotation, to, present?.keyring);
    else if (present !== undefined) await rotateInPlace(rotation, present, isUnused);
    if (isUnused)
      context.tell(
        `warning: ${store.name} had no key. If you issue from another store, it still needs the old key.`,
      );
    await printPublished(context, store);
  }
  await withStore(context, settings, rotateIn, { create: true });
}
