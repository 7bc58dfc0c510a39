/** A store that the first release wrote moves to a key in a module, and nothing is issued again. */
import { createPrivateKey, randomUUID } from "node:crypto";
import { join } from "node:path";
import { decodeProtectedHeader } from "jose";
import { describe, expect, test, vi } from "vitest";
import { createIssuer } from "../../src/index.ts";
import { codeOf, receive } from "../server/wallet.ts";
import { ISSUER } from "../support/issuing.ts";
import { csv, newProject, people } from "../support/project.ts";
import { ENROLLMENTS, RELEASED_NOW, releasedProject, STORE_KINDS } from "../support/released-project.ts";
import { newService } from "../support/server.ts";
import { newToken, PIN, reach, restartModule, runIn, softhsm, uriOf } from "./softhsm.ts";

newToken("registry");
const newUri = () => uriOf(`token=registry;object=${randomUUID()}`);
const refusal = (code, words) => ({ code: 2, stderr: expect.stringMatching(`\\(${code}\\).*${words}`) });
const UNCHANGED = { code: 0, stdout: "" };

describe.each(STORE_KINDS)("a version 5 store in %s", (kind) => {
  test("moves with its fingerprints and its waiting offer", async () => {
    const project = await releasedProject(kind);
    const run = (...args) => runIn(project.cwd, [...args, "--now", RELEASED_NOW]);
    const key = newUri();
    const created = await runIn(project.cwd, ["keys", "create", "--key", key]);
    await runIn(project.cwd, ["keys", "secret", "--out", "store.secret"]);
    const inModule = ["--key", key, "--secret", "store.secret"];

    expect(await run("sync", ...ENROLLMENTS, ...inModule)).toMatchObject(
      refusal("invalid_key", "keys rotate"),
    );
    expect(await run("keys", "rotate", "--to", key, "--secret", "store.secret")).toMatchObject({ code: 0 });
    expect(await run("sync", ...ENROLLMENTS, ...inModule)).toMatchObject(UNCHANGED);
    expect(await run("sync", ...ENROLLMENTS)).toMatchObject(refusal("key_not_active", "retired"));
    expect(await project.verdicts(project.lines("synced.jsonl"))).toEqual(["valid"]);

    const service = await newService({
      key,
      secret: project.read("store.secret"),
      store: project.store,
      now: () => new Date(RELEASED_NOW),
    });
    const [{ offer_uri, tx_code: pin }] = project.lines("offers.jsonl");
    const { credential } = await receive(service, await codeOf(service, offer_uri), { pin });
    expect(decodeProtectedHeader(credential.split("~")[0]).kid).toBe(created.json()[0].keys[0].kid);
  });
});

/** A project that has issued with its key file, and has two secrets and a key in the module ready. */
async function readyToMove() {
  const project = await newProject();
  const run = (...args) => runIn(project.cwd, args);
  await project.issue(people(3));
  const key = newUri();
  await run("keys", "create", "--key", key);
  for (const file of ["a.secret", "b.secret"]) await run("keys", "secret", "--out", file);
  const sync = (...flags) =>
    runIn(project.cwd, ["sync", "-", "--credential", "EnrollmentCredential", ...flags], csv(people(3)));
  return { ...project, run, key, sync };
}

async function moved() {
  const project = await readyToMove();
  await project.run("keys", "rotate", "--to", project.key, "--secret", "a.secret");
  return project;
}

test("a move with no secret, or from a key that the store does not know, changes nothing", async () => {
  const { run, key, sync } = await readyToMove();
  await run("keys", "create", "--out", "other.jwk");
  expect(await run("keys", "rotate", "--to", key)).toMatchObject(refusal("invalid_argument", "--secret"));
  for (const file of ["other.jwk", "mistyped.jwk"]) {
    expect(await run("keys", "rotate", "--key", file, "--to", key, "--secret", "a.secret")).toMatchObject(
      refusal("invalid_key", "--lost"),
    );
  }
  expect(await sync()).toMatchObject(UNCHANGED);
});

test("a wrong, short or missing secret opens nothing, and a rotation with it leaves no key behind", async () => {
  const { run, key, sync, write } = await moved();
  write("short.secret", "too short\n");
  expect(await sync("--key", key)).toMatchObject(refusal("invalid_argument", "--secret"));
  expect(await sync("--key", key, "--secret", "short.secret")).toMatchObject(
    refusal("invalid_argument", "32"),
  );
  expect(await sync("--key", key, "--secret", "env:NO_SUCH")).toMatchObject(
    refusal("invalid_argument", "NO_SUCH"),
  );
  const wrong = ["--key", key, "--secret", "b.secret"];
  expect(await sync(...wrong)).toMatchObject(refusal("wrong_secret", "secret"));
  expect(await run("keys", "rotate", ...wrong)).toMatchObject(refusal("wrong_secret", "secret"));
  expect(reach(key.replace("?", ".new?"))).toMatchObject({ privateKeys: [], publicKeys: [] });
  expect(await sync("--key", key, "--secret", "a.secret")).toMatchObject(UNCHANGED);
});

test.each([
  ["with the key", () => []],
  ["alone", (key) => ["--to", key]],
])("the secret can be changed %s", async (_how, flagsFor) => {
  const { run, key, sync } = await moved();
  const flags = ["--key", key, "--secret", "a.secret", "--new-secret", "b.secret", ...flagsFor(key)];
  expect(await run("keys", "rotate", ...flags)).toMatchObject({ code: 0 });
  expect(await sync("--key", key, "--secret", "b.secret")).toMatchObject(UNCHANGED);
  expect(await sync("--key", key, "--secret", "a.secret")).toMatchObject(refusal("wrong_secret", ""));
});

test("a key that is lost with its module costs no reissue, as long as the secret is kept", async () => {
  const { run, sync } = await moved();
  const next = newUri();
  await run("keys", "create", "--key", next);
  const rotate = (secret) => run("keys", "rotate", "--lost", "--to", next, "--secret", secret);
  expect(await rotate("b.secret")).toMatchObject(refusal("wrong_secret", ""));
  expect(await rotate("a.secret")).toMatchObject({ code: 0, stderr: expect.not.stringContaining("warning") });
  expect(await sync("--key", next, "--secret", "a.secret")).toMatchObject(UNCHANGED);
});

test("without the secret either, the next sync reissues everything", async () => {
  const { run, key, sync } = await moved();
  expect(await run("keys", "rotate", "--lost", "--to", key, "--new-secret", "b.secret")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("reissues"),
  });
  expect((await sync("--key", key, "--secret", "b.secret")).json()).toHaveLength(3);
});

test("a store can move back to a key file", async () => {
  const { run, key, sync } = await moved();
  await run("keys", "create", "--out", "next.jwk");
  await run("keys", "rotate", "--key", key, "--secret", "a.secret", "--to", "next.jwk");
  expect(await sync("--key", "next.jwk")).toMatchObject(UNCHANGED);
});

test("a key file that is imported into the module keeps its store and its kid", async () => {
  const { cwd, read, write, run, sync } = await readyToMove();
  const jwk = JSON.parse(read("issuer-key.jwk"));
  write("key.pem", createPrivateKey({ key: jwk, format: "jwk" }).export({ type: "pkcs8", format: "pem" }));
  softhsm(
    "--import",
    join(cwd, "key.pem"),
    "--token",
    "registry",
    "--label",
    "old",
    "--id",
    "0a",
    "--pin",
    PIN,
  );
  restartModule();
  const key = uriOf("token=registry;id=%0A");
  const rotated = await run("keys", "rotate", "--to", key, "--secret", "a.secret");
  expect(rotated.json()[0].keys.map(({ kid }) => kid)).toEqual([jwk.kid]);
  expect(await sync("--key", key, "--secret", "a.secret")).toMatchObject(UNCHANGED);
  expect(await sync()).toMatchObject(refusal("wrong_secret", ""));
});

test("a rotation in place hands on an id that the URI names", async () => {
  const { run, sync } = await readyToMove();
  const key = uriOf("token=registry;object=with%20id;id=%ff%01;type=private");
  await run("keys", "create", "--key", key);
  await run("keys", "rotate", "--to", key, "--secret", "a.secret");
  const rotated = await run("keys", "rotate", "--key", key, "--secret", "a.secret", "--alg", "EdDSA");
  expect(rotated.json()[0].keys[0].alg).toBe("EdDSA");
  expect(await sync("--key", uriOf("token=registry;id=%FF%01"), "--secret", "a.secret")).toMatchObject(
    UNCHANGED,
  );
});

test("a program moves its store with rotateKey, and the command opens it with the same secret", async () => {
  const { cwd, read, key, sync } = await readyToMove();
  const store = join(cwd, "claimsmith.db");
  const issuer = await createIssuer({ id: ISSUER, key: read("issuer-key.jwk"), store });
  vi.stubEnv("STORE_SECRET", read("a.secret").trim());
  expect(await issuer.rotateKey(key, { secret: "env:STORE_SECRET" })).toHaveLength(2);
  await issuer.close();
  expect(await sync("--key", key, "--secret", "a.secret")).toMatchObject(UNCHANGED);
});
