/** Tokens of SoftHSM2, in a folder of their own. A process reads that folder once, so make every token first. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pkcs11js from "pkcs11js";
import { openLibrary, returnValueOf } from "../../src/crypto/pkcs11/library.ts";
import { findKeys } from "../../src/crypto/pkcs11/objects.ts";
import { openSession } from "../../src/crypto/pkcs11/token.ts";
import { readUri } from "../../src/crypto/pkcs11/uri.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";

export const MODULE = process.env.CLAIMSMITH_TEST_SOFTHSM ?? "/usr/lib/softhsm/libsofthsm2.so";
export const PIN = "made-up-pin-4711";

const folder = folderWith();
mkdirSync(join(folder, "tokens"));
writeFileSync(join(folder, "softhsm2.conf"), `directories.tokendir = ${join(folder, "tokens")}\n`);
// Commands that the tests start inherit both.
process.env.SOFTHSM2_CONF = join(folder, "softhsm2.conf");
process.env.HSM_PIN = PIN;

export const softhsm = (...args) => execFileSync("softhsm2-util", args, { stdio: "pipe" });

export const newToken = (label) =>
  softhsm("--init-token", "--free", "--label", label, "--pin", PIN, "--so-pin", "made-up-officer");

export const uriOf = (path, pin = "pin-source=env:HSM_PIN") => `pkcs11:${path}?module-path=${MODULE}&${pin}`;

/** Runs a command line in this process, with the PIN in its environment. */
export const runIn = (cwd, args, stdin) => cli(args, { cwd, stdin, variables: process.env });

/** The object through which the product calls the module on this thread. */
export const library = () => openLibrary(MODULE);

/** A session as any other program with the PIN could have it, and the keys at the URI. */
export function reach(uri) {
  const { address, pin } = readUri(uri, {});
  const session = openSession(address, pin, { toWrite: true });
  return {
    ...session,
    privateKeys: findKeys(session, "private", address.name),
    publicKeys: findKeys(session, "public", address.name),
  };
}

/** As when the device restarts: every session, login and handle is gone. */
export const restartModule = () => library().C_Finalize();

/** How the module answers each way of asking for a private key. */
export function triesToExtract(uri) {
  const ck = pkcs11js;
  const { library, handle, privateKeys } = reach(uri);
  const [key] = privateKeys;
  const wrappingKey = library.C_GenerateKey(handle, { mechanism: ck.CKM_AES_KEY_GEN }, [
    { type: ck.CKA_VALUE_LEN, value: 32 },
    { type: ck.CKA_WRAP, value: true },
  ]);
  const answerTo = (call) => {
    try {
      return call();
    } catch (error) {
      return returnValueOf(error);
    }
  };
  const read = (type) => library.C_GetAttributeValue(handle, key, [{ type }])[0].value;
  const wrapping = { mechanism: ck.CKM_AES_KEY_WRAP_PAD };
  const extractable = [{ type: ck.CKA_EXTRACTABLE, value: true }];
  return {
    history: [ck.CKA_LOCAL, ck.CKA_ALWAYS_SENSITIVE, ck.CKA_NEVER_EXTRACTABLE].map((type) => read(type)[0]),
    read: answerTo(() => read(ck.CKA_VALUE)),
    wrap: answerTo(() => library.C_WrapKey(handle, wrapping, wrappingKey, key, Buffer.alloc(512))),
    change: answerTo(() => library.C_SetAttributeValue(handle, key, extractable)),
    copy: answerTo(() => library.C_CopyObject(handle, key, extractable)),
  };
}

export const NOT_EXTRACTED = {
  history: [1, 1, 1],
  read: "CKR_ATTRIBUTE_SENSITIVE",
  wrap: "CKR_KEY_UNEXTRACTABLE",
  change: "CKR_ATTRIBUTE_READ_ONLY",
  copy: "CKR_ATTRIBUTE_READ_ONLY",
};
