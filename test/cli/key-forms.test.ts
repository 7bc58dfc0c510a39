/** Keys in variables and in encrypted files. Those in a hardware module are in test/hardware/. */
import { createPrivateKey } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { createIssuer, createKey } from "../../src/index.ts";
import { cli } from "../support/cli.ts";
import { amina, ISSUER } from "../support/issuing.ts";
import { csv, newProject, people } from "../support/project.ts";
import { expectStrength, sample } from "../support/secrets.ts";

const PASSPHRASE = "a made-up passphrase, long enough";
const UNCHANGED = { code: 0, stdout: "" };
const refusal = (words) => ({ code: 2, stderr: expect.stringContaining(words) });
const encrypted = (jwk, type = "pkcs8") =>
  createPrivateKey({ key: jwk, format: "jwk" }).export({
    type,
    format: "pem",
    cipher: "aes-256-cbc",
    passphrase: PASSPHRASE,
  });

afterEach(() => vi.unstubAllEnvs());

/** A project that has issued with its key file, and has the same key in other forms. */
async function issuedProject() {
  const project = await newProject();
  await project.issue(people(2));
  const jwk = JSON.parse(project.read("issuer-key.jwk"));
  project.write("key.pem", encrypted(jwk));
  project.write("legacy.pem", encrypted(jwk, "sec1"));
  project.write("passphrase", `${PASSPHRASE}\r\n`);
  const variables = { JWK: JSON.stringify(jwk), PEM: encrypted(jwk), PASSPHRASE, WRONG: "not this one" };
  const run = (...args) => cli(args, { cwd: project.cwd, variables, stdin: csv(people(2)) });
  const sync = (...flags) => run("sync", "-", "--credential", "EnrollmentCredential", ...flags);
  return { ...project, run, sync };
}

test("one key opens its store from a variable or an encrypted file, and needs no secret", async () => {
  const { sync, read, write } = await issuedProject();
  expect(await sync("--key", "env:JWK", "--secret", "env:UNSET")).toMatchObject(UNCHANGED);
  expect(await sync("--key", "env:PEM", "--passphrase", "env:PASSPHRASE")).toMatchObject(UNCHANGED);
  expect(await sync("--key", "legacy.pem", "--passphrase", "passphrase")).toMatchObject(UNCHANGED);
  write(
    "claimsmith.yaml",
    read("claimsmith.yaml").replace("issuer-key.jwk", "key.pem\npassphrase: passphrase"),
  );
  expect(await sync()).toMatchObject(UNCHANGED);
});

test("a missing variable and a missing or wrong passphrase are named", async () => {
  const { sync } = await issuedProject();
  expect(await sync("--key", "env:UNSET")).toMatchObject(refusal("UNSET"));
  expect(await sync("--key", "key.pem")).toMatchObject(
    refusal('key.pem: The key is encrypted, and no "pass'),
  );
  expect(await sync("--key", "env:PEM", "--passphrase", "env:WRONG")).toMatchObject(
    refusal("env:PEM: The key does not open with this passphrase."),
  );
});

test("an encrypted key file stays encrypted through a rotation", async () => {
  const { run, sync, read } = await issuedProject();
  const flags = ["--key", "key.pem", "--passphrase", "env:PASSPHRASE"];
  const before = read("key.pem");
  expect(await run("keys", "rotate", ...flags)).toMatchObject({ code: 0 });
  expect(read("key.pem")).toMatch(/^-----BEGIN ENCRYPTED PRIVATE KEY/);
  expect(read("key.pem")).not.toBe(before);
  expect(await sync(...flags)).toMatchObject(UNCHANGED);
});

test("a key in a variable rotates only to another key, which may have a passphrase of its own", async () => {
  const { run, sync } = await issuedProject();
  expect(await run("keys", "rotate", "--key", "env:JWK")).toMatchObject(refusal("--to"));
  expect(await run("keys", "create", "--out", "next.pem", "--passphrase", "env:WRONG")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("short passphrase"),
  });
  await run("keys", "rotate", "--key", "env:JWK", "--to", "next.pem", "--new-passphrase", "env:WRONG");
  expect(await sync("--key", "next.pem", "--passphrase", "env:WRONG")).toMatchObject(UNCHANGED);
});

test("flags that would do nothing are refused", async () => {
  const { cwd, run, sync } = await issuedProject();
  expect(await run("keys", "create")).toMatchObject(refusal("--out FILE"));
  expect(await run("keys", "create", "--out", "env:JWK")).toMatchObject(refusal("--out FILE"));
  expect(await run("keys", "rotate", "--lost")).toMatchObject(refusal("need --to"));
  expect(await run("keys", "rotate", "--new-secret", "passphrase")).toMatchObject(refusal("its own secret"));
  expect(existsSync(join(cwd, "issuer-key.jwk.new"))).toBe(false);
  expect(await sync()).toMatchObject(UNCHANGED);
});

test("keys secret writes a strong secret that only its owner reads, and never replaces one", async () => {
  const { cwd, run, read } = await newProject();
  const secrets = await sample(async (index) => {
    await run(["keys", "secret", "--out", `${index}.secret`]);
    return read(`${index}.secret`).trim();
  });
  expectStrength(secrets, 256);
  expect(statSync(join(cwd, "0.secret")).mode & 0o777).toBe(0o600);
  expect(await run(["keys", "secret", "--out", "0.secret"])).toMatchObject(refusal("already exists"));
});

test("the library takes a key as text, from a variable, or encrypted", async () => {
  const jwk = await createKey();
  vi.stubEnv("JWK", JSON.stringify(jwk));
  vi.stubEnv("PEM", encrypted(jwk));
  const open = (key) => createIssuer({ id: ISSUER, key });
  const pems = [encrypted(jwk), "env:PEM"].map((pem) => ({ pem, passphrase: PASSPHRASE }));
  for (const key of [JSON.stringify(jwk), "env:JWK", ...pems]) {
    const [header] = (await (await open(key)).issue("EnrollmentCredential", amina())).split(".");
    expect(JSON.parse(Buffer.from(header, "base64url")).kid).toBe(jwk.kid);
  }
  await expect(open({ pem: "env:PEM" })).rejects.toThrow('"passphrase"');
  await expect(open("issuer-key.jwk")).rejects.toMatchObject({ code: "invalid_key" });
});
