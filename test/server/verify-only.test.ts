import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { describe, expect, test } from "vitest";
import { createKey, publicKeyOf } from "../../src/index.ts";
import { certificate } from "../support/certificates.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { amina, ISSUER, issuerAndVerifier } from "../support/issuing.ts";
import { newProject } from "../support/project.ts";
import { newService, newToken } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { startLogin } from "./mock-login.ts";
import { serve } from "./serving.ts";
import { staffBrowser, staffLoginAt } from "./staff-browser.ts";
import { answer, newRequest, presentTo, TYPE } from "./wallet.ts";

const { issuer, trust } = await issuerAndVerifier();
const key = await createKey();
const held = { key, credential: await issuer.issue(TYPE, amina(), { holderKey: publicKeyOf(key) }) };
const newClinic = (options) =>
  newService({ verifyOnly: true, trust, url: "https://clinic.example.org", ...options });
const clinic = await newClinic();

async function presented(asker, receiver = asker) {
  const request = await newRequest(asker, { credential: TYPE, claims: ["given_name"] });
  await answer(receiver, request, { credential: [await presentTo(asker, request, held, ["given_name"])] });
  return request.outcome();
}

test("with only a trust list it verifies, asks wallets, and serves the console and the checker", async () => {
  const verdict = async (presentation) =>
    (await clinic.api("/verify", { presentation, key_binding: false })).body;
  expect((await verdict(held.credential)).claims.given_name).toBe("Amina");
  const stranger = await issuerAndVerifier({ id: "https://clinic.example.org" });
  expect((await verdict(await stranger.issuer.issue(TYPE, amina()))).errors[0].code).toBe("untrusted_issuer");
  expect((await presented(clinic)).result.claims.given_name).toBe("Amina");

  const read = async (path) => (await clinic.request(path)).json();
  expect((await read("/checker/setup.json")).trust.issuers.map(({ id }) => id)).toEqual([ISSUER]);
  expect(await read("/api/session")).toEqual({ caller: null, verify_only: true, staff_login: false });
  expect(await read("/health")).toEqual({ status: "ok", can_issue: false });
  expect((await clinic.request("/")).headers.get("location")).toBe("/console/");
  expect((await clinic.api("/console/model")).status).toBe(200);
});

test("it has none of an issuer's routes, and its OpenAPI document lists none", async () => {
  const { paths } = await (await clinic.request("/openapi.json")).json();
  for (const path of ["/credentials", "/offers", "/status", "/console/issue"])
    expect([(await clinic.api(path, {})).status, paths[`/api${path}`]], path).toEqual([404, undefined]);
  for (const path of ["/token", "/nonce", "/credential"])
    expect((await clinic.request(path, { method: "POST" })).status, path).toBe(404);
  for (const path of [
    "/status/1",
    "/model.json",
    "/.well-known/jwt-vc-issuer",
    "/.well-known/openid-credential-issuer",
  ])
    expect((await clinic.request(path)).status, path).toBe(404);
});

onBothStores("copies that share a store", (newStore) => {
  test("share requests, tokens and sessions, and no issuer can take the store over", async () => {
    const [store, login] = [await newStore(), await startLogin()];
    const first = await newClinic({ store, staffLogin: staffLoginAt(login) });
    const second = await newService(first.settings);
    expect((await presented(first, second)).state).toBe("verified");
    const [desk, browser] = [await newToken(first, "desk", "verifier"), staffBrowser(login)];
    expect((await second.api("/verify", { presentation: "x" }, desk)).status).toBe(200);
    await browser.signIn(first, { sub: "nurse", groups: ["verifiers"] });
    expect((await browser.caller(second)).actor).toBe("staff:nurse");
    await expect(newService({ store })).rejects.toThrow("belongs to a service that only verifies");
  });
});

test("an issuer's store is refused, and neither changed nor migrated", async () => {
  const store = join(folderWith(), "store.db");
  const database = new Sqlite(store);
  database.exec(`create table claimsmith_settings (name text primary key, value text);
    insert into claimsmith_settings values ('version', '5'), ('issuer', '${ISSUER}')`);
  database.close();
  const before = readFileSync(store);
  await expect(newClinic({ store })).rejects.toMatchObject({ code: "wrong_store" });
  expect(readFileSync(store).equals(before)).toBe(true);
});

test("under the profile haip it needs only a certificate for its requests", async () => {
  await expect(newClinic({ profile: "haip" })).rejects.toThrow(
    /^The profile haip needs:\n- a certificate for requests[^\n]*$/,
  );
  const leaf = await certificate("Clinic", { parent: await certificate("Root", { authority: true }) });
  const own = await newClinic({ profile: "haip", requestSigner: { key: leaf.jwk, certificate: leaf.pem } });
  expect((await presented(own)).state).toBe("verified");
});

test.each([
  [{ trust: undefined }, "must list the issuers"],
  [{ key }, '"key" is an issuer\'s'],
  [{ registries: {} }, '"registries" is an issuer\'s'],
  [{ checker: "own" }, "no own issuer"],
  [{ clientIdPrefix: "x509_hash" }, "no certificate"],
])("the options %# are refused", async (options, words) => {
  await expect(newClinic(options)).rejects.toThrow(words);
});

describe("serve --verify-only", () => {
  const newFolder = () => folderWith({ "trust.yaml": JSON.stringify(trust) });

  test("starts from a trust file, and shows an admin's token only until there is a named one", async () => {
    const cwd = newFolder();
    const first = await serve(cwd, "--verify-only", "--trust", "trust.yaml");
    expect(first.told).toContain("The API token for this run");
    const { stdout } = await cli(["tokens", "create", "desk", "--role", "verifier"], { cwd });
    const session = await fetch(`${first.address}/api/session`, {
      headers: { authorization: `Bearer ${stdout.trim()}` },
    });
    expect((await session.json()).caller.actor).toBe("token:desk");
    await first.stop();
    const second = await serve(cwd, "--verify-only", "--trust", "trust.yaml");
    expect(second.told).toContain("only named tokens are let in");
    expect(await second.stop()).toBe(0);
  });

  test("in an issuer's folder writes nothing, and takes neither its address nor its store", async () => {
    const { cwd, run } = await newProject();
    const before = readdirSync(cwd);
    const { address, told, stop } = await serve(cwd, "--verify-only");
    await stop();
    expect(told).toContain("kept in memory");
    expect(told).toContain(`${address}/console/`);
    expect(
      (await run(["serve", "--verify-only", "--port", "0", "--store", "./claimsmith.db"])).stderr,
    ).toContain("a store of its own");
    expect(readdirSync(cwd)).toEqual(before);
  });

  test.each([
    [[], "needs --trust"],
    [["--trust", "trust.yaml", "--key", "key.jwk"], "cannot be used with"],
    [["--trust", "trust.yaml", "--request-certificate", "chain.pem"], "needs --request-key"],
  ])("with %j is refused", async (flags, words) => {
    const { code, stderr } = await cli(["serve", "--verify-only", "--port", "0", ...flags], {
      cwd: newFolder(),
    });
    expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
  });
});
