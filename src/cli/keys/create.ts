import { type Algorithm, createKey, type Jwk, publicKeyOf } from "../../crypto/keys.ts";
import { generateKeyPair } from "../../crypto/pkcs11/manage.ts";
import { openModuleSigner } from "../../crypto/pkcs11/signer.ts";
import { isPkcs11Uri, readUri } from "../../crypto/pkcs11/uri.ts";
import { randomText } from "../../crypto/random.ts";
import { invalidArgument } from "../../errors.ts";
import type { Context } from "../context.ts";
import { namesFile, readKeySource, readPassphrase, writeKeyFile, writePrivateFile } from "../key-file.ts";

export interface CreateFlags {
  readonly out?: string;
  readonly key?: string;
  readonly alg: Algorithm;
  readonly passphrase?: string;
}

/** Node derives a PEM file's key with few rounds, so only a long passphrase holds against guessing. */
const ADVISED_PASSPHRASE_LENGTH = 20;
const SECRET_BYTES = 32;

async function createInFile(context: Context, file: string, flags: CreateFlags): Promise<Jwk> {
  const passphrase = flags.passphrase === undefined ? undefined : readPassphrase(context, flags.passphrase);
  const key = await createKey(flags.alg);
  await writeKeyFile(context, file, key, passphrase);
  if (passphrase !== undefined && passphrase.length < ADVISED_PASSPHRASE_LENGTH)
    context.tell(
      'warning: Whoever gets this file can guess a short passphrase. "claimsmith keys secret" makes a strong one.',
    );
  return publicKeyOf(key);
}

async function createInModule(context: Context, setting: string, flags: CreateFlags): Promise<Jwk> {
  if (flags.passphrase !== undefined)
    throw invalidArgument("--passphrase is for a key file. A module's PIN goes in its URI.");
  const { text } = await readKeySource(context, setting, {});
  if (!isPkcs11Uri(text))
    throw invalidArgument(
      "A new key goes to a file (--out FILE) or into a module (--key with a PKCS#11 URI).",
    );
  const { address, pin } = readUri(text, context.environment);
  generateKeyPair(address, pin, flags.alg);
  const { publicKey = {} } = await openModuleSigner(address, pin);
  context.tell(
    `Made a key that cannot leave the module. A store needs a "secret" with it, which "claimsmith keys secret" makes. To move a store that has another key, use "claimsmith keys rotate --to".`,
  );
  return publicKeyOf(publicKey);
}

export async function create(context: Context, flags: CreateFlags): Promise<void> {
  const { out, key = out } = flags;
  if (key === undefined) throw invalidArgument("Say where the new key goes: --out FILE, or --key URI.");
  const isFile = out !== undefined && namesFile(out);
  const publicKey = await (isFile ? createInFile : createInModule)(context, key, flags);
  await context.print(JSON.stringify({ keys: [publicKey] }));
}

export async function createSecret(context: Context, { out }: { readonly out: string }): Promise<void> {
  if (!namesFile(out)) throw invalidArgument("--out takes the name of a new file.");
  await writePrivateFile(context, out, `${randomText(SECRET_BYTES)}\n`);
  context.tell(`Wrote a secret to ${out}. Keep a copy, and keep it away from the store's backups.`);
}
