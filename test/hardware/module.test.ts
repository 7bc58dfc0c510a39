/** What a module, its PIN and its keys can get wrong. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { decodeJwt, importJWK, jwtVerify } from "jose";
import pkcs11js from "pkcs11js";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openKeyring } from "../../src/crypto/keyring.ts";
import { createIssuer, createKey } from "../../src/index.ts";
import { collect, proofBy, tokenFor } from "../server/wallet.ts";
import { folderWith } from "../support/files.ts";
import { amina, ISSUER } from "../support/issuing.ts";
import { newService } from "../support/server.ts";
import {
  library,
  NOT_EXTRACTED,
  newToken,
  PIN,
  reach,
  restartModule,
  runIn,
  triesToExtract,
  uriOf,
} from "./softhsm.ts";

for (const label of ["registry", "other", "changing"]) newToken(label);
const cwd = folderWith();
const secret = "a made-up secret of 32 characters";
const DATA = Buffer.from("data");
const failure = (code, words) => ({ code, message: expect.stringContaining(words) });
const errorOf = (key) => openKeyring(key).catch((error) => error);

async function create(path, ...flags) {
  const uri = uriOf(path.includes("token=") ? path : `token=registry;${path}`);
  const result = await runIn(cwd, ["keys", "create", "--key", uri, ...flags]);
  return { ...result, uri, publicKey: result.json()[0]?.keys[0] };
}

const { uri: KEY, publicKey: PUBLIC_KEY } = await create("object=issuer");

afterEach(() => vi.restoreAllMocks());

describe("a new key", () => {
  test.each(["ES256", "ES384", "EdDSA"])(
    "for %s signs for the library, and can't be extracted",
    async (alg) => {
      const { uri, publicKey } = await create(`object=${alg}`, "--alg", alg);
      const issuer = await createIssuer({ id: ISSUER, key: uri });
      const credential = await issuer.issue("EnrollmentCredential", amina());
      const { protectedHeader } = await jwtVerify(credential.split("~")[0], await importJWK(publicKey));
      expect(protectedHeader).toMatchObject({ alg, kid: publicKey.kid });
      expect(triesToExtract(uri)).toEqual(NOT_EXTRACTED);
    },
  );

  test("needs a name, and never takes that of another", async () => {
    expect((await create("token=registry")).stderr).toContain("object=NAME");
    expect((await create("object=issuer")).stderr).toContain("already exists");
    expect(reach(KEY).privateKeys).toHaveLength(1);
  });

  test("is destroyed if the module ignored the demand to keep it", async () => {
    const generate = library().C_GenerateKeyPair.bind(library());
    vi.spyOn(library(), "C_GenerateKeyPair").mockImplementation((session, mechanism, open, closed) => {
      const lax = closed.map((item) =>
        item.type === pkcs11js.CKA_EXTRACTABLE ? { ...item, value: true } : item,
      );
      return generate(session, mechanism, open, lax);
    });
    const { uri, stderr } = await create("object=lax");
    expect(stderr).toContain("can be extracted");
    expect(reach(uri)).toMatchObject({ privateKeys: [], publicKeys: [] });
  });
});

describe("a URI", () => {
  test("may name a token by any attribute, and read its PIN from a file", async () => {
    const { library, handle } = reach(KEY);
    const slot = library.C_GetSessionInfo(handle).slotID;
    const { serialNumber } = library.C_GetTokenInfo(slot);
    const file = join(cwd, "the pin");
    writeFileSync(file, `\ufeff${PIN}\r\n`);
    for (const token of [
      `serial=${serialNumber.trim()};model=SoftHSM%20v2`,
      `slot-id=${slot.readUInt32LE()}`,
    ]) {
      restartModule();
      const { signer } = await openKeyring(
        uriOf(`${token};object=issuer`, `pin-source=${pathToFileURL(file)}`),
      );
      expect(signer.publicKey).toEqual(PUBLIC_KEY);
    }
  });

  test("that matches several tokens or none is refused before any PIN is tried", async () => {
    restartModule();
    const login = vi.spyOn(library(), "C_Login");
    expect(await errorOf(uriOf("object=issuer"))).toMatchObject(failure("invalid_key", "Several tokens"));
    expect(await errorOf(uriOf("token=registr"))).toMatchObject(failure("signer_failed", '"registry"'));
    expect(login).not.toHaveBeenCalled();
  });

  test("that matches several keys or none is refused", async () => {
    for (const id of ["%01", "%02"]) await create(`object=twin;id=${id}`);
    expect(await errorOf(uriOf("token=registry;object=twin"))).toMatchObject(
      failure("invalid_key", "2 private keys"),
    );
    expect(await errorOf(uriOf("token=other;object=issuer"))).toMatchObject(
      failure("invalid_key", "No private key"),
    );
  });

  test("that names no library says so", async () => {
    expect(await errorOf("pkcs11:object=a?module-path=/no/such.so")).toMatchObject(
      failure("signer_failed", "/no/such.so"),
    );
  });
});

describe("a PIN", () => {
  test("that is wrong is tried once, and is never shown", async () => {
    restartModule();
    const login = vi.spyOn(library(), "C_Login");
    const key = uriOf("token=registry;object=issuer", "pin-value=wrong-9876");
    const args = ["issue", "-", "--credential", "IdentityCredential", "--issuer", ISSUER, "--workers", "4"];
    const { code, stderr } = await runIn(cwd, [...args, "--key", key], "given_name\nAwa\n");
    expect([code, stderr]).toEqual([2, expect.stringMatching(/warning.*\n.*signer_failed.*refused the PIN/)]);
    const error = await errorOf(key);
    expect(error).toMatchObject(failure("signer_failed", "CKR_PIN_INCORRECT"));
    expect(stderr + error.stack).not.toContain("9876");
    expect(login).toHaveBeenCalledTimes(1);
  });

  test("does not reach a thread, which uses its process's login or fails", async () => {
    const { reference } = await openKeyring(KEY);
    expect(JSON.stringify(reference)).not.toContain("pin");
    expect((await openKeyring(structuredClone(reference))).signer.kid).toBe(PUBLIC_KEY.kid);
    restartModule();
    expect(await errorOf(reference)).toMatchObject(failure("signer_failed", "not logged in"));
  });

  test("is not needed by a thread's signer, which leaves no session open", async () => {
    const { reference } = await openKeyring(KEY);
    const [opened, closed] = ["C_OpenSession", "C_CloseSession"].map((name) => vi.spyOn(library(), name));
    const { signer } = await openKeyring(reference);
    expect(await signer.signBatch([DATA, DATA])).toHaveLength(2);
    expect([opened.mock.calls.length, closed.mock.calls.length]).toEqual([2, 2]);
  });

  test.each([
    ["CKF_USER_PIN_FINAL_TRY", "one more wrong PIN"],
    ["CKF_USER_PIN_LOCKED", "is locked"],
  ])("is not tried on a token that reports %s", async (flag, words) => {
    restartModule();
    // SoftHSM2 never locks, so its answer is changed.
    const infoOf = library().C_GetTokenInfo.bind(library());
    vi.spyOn(library(), "C_GetTokenInfo").mockImplementation((slot) => ({
      ...infoOf(slot),
      flags: infoOf(slot).flags | pkcs11js[flag],
    }));
    const login = vi.spyOn(library(), "C_Login");
    expect(await errorOf(KEY)).toMatchObject(failure("signer_failed", words));
    expect(login).not.toHaveBeenCalled();
  });
});

describe("a key pair", () => {
  test("whose public half is another key's, or is missing, is refused", async () => {
    const [mixed, donor] = [await create("object=mixed;id=%10"), await create("object=donor")];
    const { library, handle, publicKeys } = reach(mixed.uri);
    library.C_DestroyObject(handle, publicKeys[0]);
    expect(await errorOf(mixed.uri)).toMatchObject(failure("invalid_key", "no public key"));
    const id = [{ type: pkcs11js.CKA_ID, value: Buffer.from([0x10]) }];
    library.C_SetAttributeValue(handle, reach(donor.uri).publicKeys[0], id);
    expect(await errorOf(mixed.uri)).toMatchObject(failure("invalid_key", "do not belong together"));
  });

  test("gives out no signature that another key made, however late", async () => {
    const [stranger] = reach((await create("object=stranger")).uri).privateKeys;
    const { signer } = await openKeyring(KEY);
    await signer.sign(DATA);
    const start = library().C_SignInit.bind(library());
    vi.spyOn(library(), "C_SignInit").mockImplementation((session, how) => start(session, how, stranger));
    await expect(signer.sign(DATA)).rejects.toThrow("do not belong together");
  });

  test("is not exchanged, after a lost session, for the key that now has its name", async () => {
    const { uri } = await create("object=replaced");
    const { signer } = await openKeyring(uri);
    const { library, handle, privateKeys } = reach(uri);
    library.C_DestroyObject(handle, privateKeys[0]);
    await create("object=replaced");
    restartModule();
    await expect(signer.sign(DATA)).rejects.toMatchObject(failure("signer_failed", "another key"));
  });
});

describe("a running service", () => {
  async function serviceOn(key) {
    const service = await newService({ key, secret });
    const holderKey = await createKey();
    const collectWith = async (token) => collect(service, token, [await proofBy(service, holderKey)]);
    return { ...service, collectWith, issue: async () => collectWith(await tokenFor(service)) };
  }

  test("goes on after the module closes its sessions, logs it out, or restarts", async () => {
    const service = await serviceOn(KEY);
    const mishaps = [
      () => library().C_CloseAllSessions(library().C_GetSessionInfo(reach(KEY).handle).slotID),
      () => library().C_Logout(reach(KEY).handle),
      restartModule,
    ];
    for (const mishap of mishaps) {
      mishap();
      const [{ credential }] = (await service.issue()).body.credentials;
      await jwtVerify(credential.split("~")[0], await importJWK(PUBLIC_KEY), { currentDate: service.now() });
    }
  });

  test("answers 503 while the module is away, and loses no offer by it", async () => {
    const service = await serviceOn(KEY);
    await service.issue();
    const token = await tokenFor(service);
    const away = vi.spyOn(library(), "C_SignInit").mockImplementation(() => {
      throw new Error("CKR_DEVICE_REMOVED");
    });
    expect((await service.collectWith(token)).status).toBe(503);
    expect((await service.request("/status/1")).status).toBe(503);
    expect(service.logs.at(-1)).toMatchObject({
      code: "signer_failed",
      cause: expect.stringContaining("CKR_DEV"),
    });
    away.mockRestore();
    expect((await service.collectWith(token)).body.credentials).toHaveLength(1);
    expect(decodeJwt(await (await service.request("/status/1")).text()).sub).toBe(`${ISSUER}/status/1`);
  });

  test("tries its PIN only once more after the PIN is changed", async () => {
    const { uri } = await create("token=changing;object=issuer");
    const service = await serviceOn(uri);
    library().C_SetPIN(reach(uri).handle, PIN, "another-made-up-pin");
    restartModule();
    const login = vi.spyOn(library(), "C_Login");
    expect([(await service.issue()).status, (await service.issue()).status]).toEqual([503, 503]);
    expect(login).toHaveBeenCalledTimes(1);
    expect(JSON.stringify(service.logs)).not.toContain(PIN);
  });
});
