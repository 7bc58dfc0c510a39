/** Where commands get their signing key, and the secret that goes with it. */
import { rm } from "node:fs/promises";
import { type Keyring, openKeyring } from "../crypto/keyring.ts";
import { formatPrivateKey, isEncryptedPem, type Jwk } from "../crypto/keys.ts";
import { isPkcs11Uri } from "../crypto/pkcs11/uri.ts";
import { isVariable, readSecretSource, readVariable } from "../crypto/secret-source.ts";
import { isSigner, type Signer } from "../crypto/signer.ts";
import { openKeyText } from "../crypto/signing-key.ts";
import { ClaimsmithError, fileError, invalidArgument, ownError } from "../errors.ts";
import type { IdentityOptions } from "../issuer/identity.ts";
import { createPrivateFile } from "../table/new-file.ts";
import { readTypedFile } from "../vocab/yaml/text-file.ts";
import type { Context } from "./context.ts";
import { requireSetting, type Settings } from "./settings.ts";

/** A key setting, with what it leads to. */
export interface KeySource {
  readonly setting: string;
  /** A JWK, PEM or a PKCS#11 URI. */
  readonly text: string;
  /** Only for encrypted PEM. */
  readonly passphrase?: string;
}

/** Whether a setting names a file. A key in its place is refused, since a message about that "file" would show it. */
export function namesFile(setting: string): boolean {
  if (isVariable(setting) || isPkcs11Uri(setting)) return false;
  if (/^\s*\{|-----BEGIN/.test(setting))
    throw invalidArgument("Give the name of a file that holds the key, not the key itself.");
  if (/module-path=|pin-(value|source)=/i.test(setting))
    throw invalidArgument('A PKCS#11 URI starts with "pkcs11:".');
  return true;
}

/** The files that the settings name and that only their owner should be able to read. */
export function privateFilesOf({ key, passphrase, secret }: Settings): string[] {
  return [key, passphrase, secret].flatMap((setting) => (setting && namesFile(setting) ? setting : []));
}

export const readPassphrase = (context: Context, source: string): string =>
  readSecretSource(source, "the passphrase", context.environment);

export const readSecret = (context: Context, source: string): string =>
  readSecretSource(source, "the store's secret", context.environment);

/** Warns of a URI that shows its PIN. One that is kept in a variable or a file does not. */
function warnOfPin(context: Context, uri: string): void {
  if (!/[?&]pin-value=/i.test(uri)) return;
  context.tell(
    'warning: Whoever can list processes or read the project file can see a "pin-value". Use pin-source=env:NAME.',
  );
}

export async function readKeySource(
  context: Context,
  setting: string,
  { passphrase }: Pick<Settings, "passphrase">,
): Promise<KeySource> {
  if (isPkcs11Uri(setting)) {
    warnOfPin(context, setting);
    return { setting, text: setting };
  }
  const text = namesFile(setting)
    ? await readTypedFile(context.path(setting), setting)
    : readVariable(setting, "the key", context.environment);
  const needsPassphrase = passphrase !== undefined && isEncryptedPem(text);
  return {
    setting,
    text: text.trim(),
    passphrase: needsPassphrase ? readPassphrase(context, passphrase) : undefined,
  };
}

export async function openKeySource(context: Context, source: KeySource): Promise<Jwk | Signer> {
  try {
    return await openKeyText(source.text, source.passphrase, context.environment);
  } catch (error) {
    if (isPkcs11Uri(source.setting)) throw error;
    const { code, message } = ownError(error);
    throw new ClaimsmithError(code, `${source.setting}: ${message}`);
  }
}

/** Opens the key in a file, in `env:NAME` or at a PKCS#11 URI. */
export async function readKey(
  context: Context,
  setting: string,
  settings: Pick<Settings, "passphrase">,
): Promise<Jwk | Signer> {
  return openKeySource(context, await readKeySource(context, setting, settings));
}

/** Only a key in a module needs the secret, so for any other it is not read. */
export function secretFor(
  context: Context,
  key: Jwk | Signer,
  source: string | undefined,
): string | undefined {
  return source !== undefined && isSigner(key) ? readSecret(context, source) : undefined;
}

async function readKeyAndSecret(
  context: Context,
  settings: Settings,
): Promise<{ key: Jwk | Signer; secret: string | undefined }> {
  const key = await readKey(context, requireSetting(settings, "key"), settings);
  return { key, secret: secretFor(context, key, settings.secret) };
}

/** For a command that signs or opens the store, and needs no issuer's id. */
export async function readKeyring(context: Context, settings: Settings): Promise<Keyring> {
  const { key, secret } = await readKeyAndSecret(context, settings);
  return openKeyring(key, secret);
}

/** The issuer that the settings name, with its private key and the store's secret. */
export async function readIdentity(
  context: Context,
  settings: Settings,
): Promise<IdentityOptions & { readonly key: Jwk | Signer; readonly secret?: string }> {
  const id = requireSetting(settings, "issuer");
  const chainFile = settings.certificate;
  return {
    id,
    ...(await readKeyAndSecret(context, settings)),
    certificate:
      chainFile === undefined ? undefined : await readTypedFile(context.path(chainFile), chainFile),
  };
}

/** Writes a file that only its owner can read, never over another. */
export async function writePrivateFile(context: Context, file: string, text: string): Promise<void> {
  const path = context.path(file);
  const handle = await createPrivateFile(path, file);
  try {
    await handle.writeFile(text);
    await handle.sync();
  } catch (error) {
    await rm(path, { force: true });
    throw fileError("write", file, error);
  } finally {
    await handle.close();
  }
}

export function writeKeyFile(context: Context, file: string, key: Jwk, passphrase?: string): Promise<void> {
  return writePrivateFile(context, file, formatPrivateKey(key, passphrase));
}
