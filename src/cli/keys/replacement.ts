/** Puts a new key where the present one is, so that no setting has to change. */
import { copyFile, rename, rm } from "node:fs/promises";
import { type Algorithm, createKey, type Jwk } from "../../crypto/keys.ts";
import { destroyKeyPair, generateKeyPair, newKeyId, renameKeyPair } from "../../crypto/pkcs11/manage.ts";
import { openModuleSigner } from "../../crypto/pkcs11/signer.ts";
import { describeAddress, isPkcs11Uri, readUri } from "../../crypto/pkcs11/uri.ts";
import type { Signer } from "../../crypto/signer.ts";
import { fileError, invalidArgument } from "../../errors.ts";
import type { Context } from "../context.ts";
import { type KeySource, namesFile, writeKeyFile } from "../key-file.ts";

/** The three names are for messages. */
export interface Replacement {
  readonly place: string;
  readonly pending: string;
  readonly retired: string;
  /** Makes the new key under the pending name. */
  stage(alg: Algorithm): Promise<Jwk | Signer>;
  discard(): Promise<void>;
  /** Gives the old key the retired name, and the new key the old one's. */
  install(): Promise<void>;
}

function inFile(context: Context, file: string, suffix: string, passphrase: string | undefined): Replacement {
  const [pending, retired] = [`${file}.new`, `${file}${suffix}`];
  return {
    place: file,
    pending,
    retired,
    async stage(alg) {
      const key = await createKey(alg);
      await writeKeyFile(context, pending, key, passphrase);
      return key;
    },
    discard: () => rm(context.path(pending)),
    async install() {
      try {
        await copyFile(context.path(file), context.path(retired));
        await rename(context.path(pending), context.path(file));
      } catch (error) {
        throw fileError("write", file, error);
      }
    },
  };
}

function inToken(context: Context, uri: string, suffix: string): Replacement {
  const { address, pin } = readUri(uri, context.environment);
  const { label, id } = address.name;
  if (!label)
    throw invalidArgument("To put a new key in its place, the URI must name the key with object=NAME.");
  const pending = { ...address, name: { label: `${label}.new` } };
  const retired = { ...address, name: { label: `${label}${suffix}` } };
  return {
    place: describeAddress(address),
    pending: describeAddress(pending),
    retired: describeAddress(retired),
    async stage(alg) {
      generateKeyPair(pending, pin, alg);
      return openModuleSigner(pending, pin);
    },
    discard: async () => destroyKeyPair(pending, pin),
    async install() {
      // An id in the URI must pass to the new key too.
      renameKeyPair(address, pin, { ...retired.name, id: id && newKeyId() });
      renameKeyPair(pending, pin, address.name);
    },
  };
}

/** `thumbprint` is the present key's. A key file that is encrypted stays so. */
export function replacementOf(
  context: Context,
  { setting, text, passphrase }: KeySource,
  thumbprint: string,
): Replacement {
  const suffix = `.retired-${thumbprint.slice(0, 8)}`;
  if (isPkcs11Uri(text)) return inToken(context, text, suffix);
  if (namesFile(setting)) return inFile(context, setting, suffix, passphrase);
  throw invalidArgument(
    'A key in an environment variable cannot be replaced in place. Make one with "claimsmith keys create", and pass it as --to.',
  );
}
