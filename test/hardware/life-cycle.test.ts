/** The built command, from the first key to the last sync, with keys that never leave SoftHSM2. */
import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { decodeProtectedHeader, importJWK, jwtVerify } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { codeOf, receive } from "../server/wallet.ts";
import { queryStore } from "../support/bulk.ts";
import { certificate } from "../support/certificates.ts";
import { parseLines } from "../support/cli.ts";
import { ISSUER } from "../support/issuing.ts";
import { csv, newProject, people, spawnCommand } from "../support/project.ts";
import { API_TOKEN } from "../support/server.ts";
import { newPostgresStore } from "../support/stores.ts";
import { NOT_EXTRACTED, newToken, PIN, runIn, triesToExtract, uriOf } from "./softhsm.ts";

newToken("registry");
const KEY = uriOf("token=registry;object=issuer");
const TYPE = ["--credential", "EnrollmentCredential"];
const kidsOf = (lines) => [
  ...new Set(lines.map(({ credential }) => decodeProtectedHeader(credential.split("~")[0]).kid)),
];

test("the whole life cycle runs with a key that never leaves the module", async () => {
  const store = await newPostgresStore();
  const { cwd, read, write, run } = await newProject({ store });
  rmSync(join(cwd, "issuer-key.jwk"));
  write("claimsmith.yaml", read("claimsmith.yaml").replace("issuer-key.jwk", `${KEY}\nsecret: store.secret`));

  const said = [];
  function start(...args) {
    const started = spawnCommand(args, cwd);
    onTestFinished(() => started.child.kill("SIGKILL") && started.ended);
    return started;
  }
  async function finish({ ended }) {
    const result = await ended;
    said.push(result.stdout, result.stderr);
    expect(result.code, result.stderr).toBe(0);
    return result.stdout;
  }
  const command = async (...args) => parseLines(await finish(start(...args)));
  function stop(started) {
    started.child.kill("SIGTERM");
    return finish(started);
  }
  async function verdicts(lines) {
    await command("status", "publish", "--out", "public");
    const input = lines.map((line) => JSON.stringify(line)).join("\n");
    const result = await run(["verify", "-", "--json", "--status-list", "public/status/1"], input);
    return result.json().map(({ valid, errors }) => (valid ? "valid" : errors[0].code));
  }

  const [{ keys }] = await command("keys", "create", "--key", KEY);
  await command("keys", "secret", "--out", "store.secret");
  write("trust.yaml", JSON.stringify({ issuers: [{ id: ISSUER, keys }] }));

  const rows = people(600);
  write("people.csv", csv(rows));
  vi.stubEnv("NODE_OPTIONS", `--require ${JSON.stringify(join(import.meta.dirname, "note-threads.cjs"))}`);
  const issued = await command("issue", "people.csv", ...TYPE, "--workers", "2");
  vi.unstubAllEnvs();
  const threads = read("threads.log").trim().split("\n");
  const shares = [...new Set(threads)].map((thread) => threads.filter((other) => other === thread).length);
  // One signature on each thread only proves the key pair.
  expect(shares.map((signatures) => signatures > 1)).toEqual([true, true]);
  expect(kidsOf(issued)).toEqual([keys[0].kid]);
  expect(await verdicts(issued)).toEqual(rows.map(() => "valid"));

  rows[0] = "p1,Renamed,1990-01-01,active";
  write("people.csv", csv(rows));
  const synced = await command("sync", "people.csv", ...TYPE);
  expect(synced.map(({ key }) => key)).toEqual(["p1"]);
  await finish(start("status", "revoke", "p2"));
  expect(await verdicts([issued[0], issued[1], ...synced])).toEqual(["revoked", "revoked", "valid"]);

  write("wallet.csv", csv(people(1, "w")));
  const [offer] = await command("offers", "wallet.csv", ...TYPE, "--url", ISSUER);
  const server = start("serve", "--port", "0", "--url", ISSUER, "--json");
  const { address } = JSON.parse((await once(server.child.stdout, "data"))[0]);
  const service = {
    request: (path, init) => fetch(address + path.replace(ISSUER, ""), init),
    now: () => new Date(),
    settings: { url: ISSUER },
  };
  const inWallet = await receive(service, await codeOf(service, offer.offer_uri), { pin: offer.tx_code });
  const publicKey = await importJWK(keys[0]);
  expect((await jwtVerify(inWallet.credential.split("~")[0], publicKey)).payload.iss).toBe(ISSUER);
  const list = await jwtVerify(await (await service.request("/status/1")).text(), publicKey);
  expect(list.payload.sub).toBe(`${ISSUER}/status/1`);
  await stop(server);

  const [rotated] = await command("keys", "rotate");
  const [newKid, oldKid] = rotated.keys.map(({ kid }) => kid);
  expect([oldKid, newKid === oldKid]).toEqual([keys[0].kid, false]);
  write("people.csv", csv([...rows, ...people(1, "w")]));
  expect(await command("sync", "people.csv", ...TYPE)).toEqual([]);

  write("cards.csv", csv(people(1, "c")));
  const cards = await command("issue", "cards.csv", ...TYPE, "--format", "paper");

  const worker = start("worker");
  write("far.csv", csv(people(5, "f")));
  const distributed = await command("issue", "far.csv", ...TYPE, "--distribute");
  await stop(worker);
  expect(said.at(-1)).toContain("Finished signing a batch");
  expect(kidsOf(distributed)).toEqual([newKid]);
  expect(await verdicts([issued[2], ...cards, ...distributed])).toEqual(Array(7).fill("valid"));

  await finish(start("keys", "withdraw", "--", oldKid));
  expect(await verdicts([issued[2], cards[0]])).toEqual(["invalid_signature", "valid"]);
  const trail = await command("audit", "--json");
  expect(trail.map(({ action }) => action).filter((action) => action.startsWith("keys."))).toEqual([
    "keys.add",
    "keys.rotate",
    "keys.withdraw",
  ]);

  expect(triesToExtract(KEY)).toEqual(NOT_EXTRACTED);
  expect(triesToExtract(uriOf(`token=registry;object=issuer.retired-${oldKid.slice(0, 8)}`))).toEqual(
    NOT_EXTRACTED,
  );
  expect(readdirSync(cwd).filter((name) => /jwk|pem/.test(name))).toEqual([]);
  const stored = await queryStore(store, (db) =>
    Promise.all(
      ["keys", "settings", "runs", "audit"].map((table) =>
        db.selectFrom(`claimsmith_${table}`).selectAll().execute(),
      ),
    ),
  );
  const everything = JSON.stringify([said, stored]);
  for (const secret of [PIN, read("store.secret").trim(), '"d"'])
    expect(everything.includes(secret)).toBe(false);
});

test("the service signs its requests to wallets with a key of their own in the module", async () => {
  const { cwd, write } = await newProject();
  const key = uriOf("token=registry;object=requests");
  const [{ keys }] = (await runIn(cwd, ["keys", "create", "--key", key])).json();
  const publicKey = await importJWK(keys[0], "ES256", { extractable: true });
  const parent = await certificate("root", { authority: true });
  const keyPair = { publicKey, privateKey: parent.keys.privateKey };
  write("request.pem", (await certificate("verifier", { parent, keys: keyPair })).pem);

  vi.stubEnv("CLAIMSMITH_API_TOKEN", API_TOKEN);
  const signing = ["--request-certificate", "request.pem", "--request-key", key];
  const { child, ended } = spawnCommand(["serve", "--port", "0", "--json", ...signing], cwd);
  onTestFinished(() => child.kill() && ended);
  const { address } = JSON.parse((await once(child.stdout, "data"))[0]);
  const made = await fetch(`${address}/api/requests`, {
    method: "POST",
    headers: { authorization: `Bearer ${API_TOKEN}`, "content-type": "application/json" },
    body: JSON.stringify({ credential: "EnrollmentCredential" }),
  });
  const link = new URL((await made.json()).request_uri);
  const request = await (await fetch(link.searchParams.get("request_uri"))).text();
  expect((await jwtVerify(request, publicKey)).payload.client_id).toMatch(/^x509_hash:/);
});

test("a worker with the wrong secret does not start", async () => {
  const { cwd } = await newProject({ store: await newPostgresStore() });
  const key = uriOf("token=registry;object=workers");
  const run = (...args) => runIn(cwd, args);
  await run("keys", "create", "--key", key);
  for (const file of ["right.secret", "wrong.secret"]) await run("keys", "secret", "--out", file);
  await run("keys", "rotate", "--to", key, "--secret", "right.secret");
  expect(await run("worker", "--key", key, "--secret", "wrong.secret")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("(wrong_secret)"),
  });
});
