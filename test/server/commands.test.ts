import { appendFileSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { renderSVG } from "uqr";
import { expect, test } from "vitest";
import { createIssuer } from "../../src/index.ts";
import { cli } from "../support/cli.ts";
import { amina, ISSUER, partsOf } from "../support/issuing.ts";
import { csv, newProject, people } from "../support/project.ts";
import { newService } from "../support/server.ts";
import { serve } from "./serving.ts";
import { codeOf, collect, proofBy, receive, redeem, TYPE } from "./wallet.ts";

const offers = ({ cwd }, rows, ...flags) =>
  cli(["offers", "-", "--credential", TYPE, "--url", ISSUER, ...flags], { cwd, stdin: csv(rows) });

/** The service on a project's store, with the key that the project has now. */
const serviceOf = (project, options) =>
  newService({
    key: JSON.parse(project.read("issuer-key.jwk")),
    store: join(project.cwd, "claimsmith.db"),
    now: () => new Date(),
    ...options,
  });

test("serve starts with one command, says where it is and what that means, and stops on a signal", async () => {
  const { cwd } = await newProject({ store: "" });
  const { address, told, stderr, stop } = await serve(cwd);
  expect(told).toContain(`credentials carry ${address}`);

  const response = await fetch(`${address}/api/credentials`, {
    method: "POST",
    headers: {
      authorization: `Bearer ${/for this run: (\S+)/.exec(told)[1]}`,
      "content-type": "application/json",
    },
    body: JSON.stringify({ credential: TYPE, subject: amina() }),
  });
  expect(partsOf((await response.json()).credential).payload.status.status_list.uri).toBe(
    `${address}/status/1`,
  );
  await setImmediate();
  expect(JSON.parse(stderr.read())).toMatchObject({
    event: "request",
    route: "/api/credentials",
    status: 200,
  });
  expect(statSync(join(cwd, "claimsmith.db")).isFile()).toBe(true);

  const second = await cli(["serve", "--port", new URL(address).port], { cwd });
  expect([second.code, second.stderr]).toEqual([2, expect.stringContaining("the port is in use")]);
  expect(await stop()).toBe(0);
});

test.each([
  [["--port", "http"], "whole number"],
  [["--port", "0", "--url", "registry.example.gov"], "web address"],
  [["--port", "0", "--client-id-prefix", "x509_hash"], "no certificate"],
  [["--port", "0", "--trust", "mapping.yaml"], "mapping.yaml:"],
])("serve %j is refused", async (flags, words) => {
  const { cwd } = await newProject();
  expect(await cli(["serve", ...flags], { cwd })).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});

test.each([
  ["{ issuer: https://id.example.gov, client_id: a }", "claim"],
  ["{ issuer: http://id.example.gov, client_id: a, claim: sub }", "HTTPS"],
  ["{ issuer: https://id.example.gov, client_id: a, claim: sub, clientSecret: b }", "client_secret"],
  ["{ issuer: https://id.example.gov, client_id: a, claim: sub, client_secret: hunter2 }", "env:NAME"],
  [
    "{ issuer: https://id.example.gov, client_id: a, claim: sub, client_secret: env:UNSET }",
    "UNSET is not set",
  ],
  [
    "{ issuer: https://id.example.gov, client_id: a, claim: sub, client_key: mapping.yaml }",
    "neither a private JWK",
  ],
])("login: %s is refused at its line", async (login, words) => {
  const { cwd } = await newProject();
  appendFileSync(join(cwd, "claimsmith.yaml"), `\nlogin: ${login}\n`);
  const { code, stderr } = await cli(["serve", "--port", "0"], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`claimsmith.yaml:\\d+: .*${words}`))]);
  expect(stderr).not.toContain("hunter2");
});

test("offers gives each good row a link, a PIN and a private QR code, which the service honours", async () => {
  const project = await newProject();
  const result = await offers(
    project,
    ["../a,Ann,1990-01-01,active", "b,Bo,1990-02-30,active", "c,Cy,1990-01-01,closed"],
    "--tx-code",
    "--by-reference",
    "--qr",
    "codes",
  );
  expect([result.code, result.stderr]).toEqual([1, expect.stringContaining("2 offered, 1 refused")]);
  const lines = result.json();
  expect(lines.map(({ key, qr }) => [key, qr])).toEqual([
    ["../a", join("codes", "row-2.svg")],
    ["c", join("codes", "row-4.svg")],
  ]);
  const [, { offer_uri: link, tx_code: pin, qr }] = lines;
  expect(readFileSync(join(project.cwd, qr), "utf8")).toBe(renderSVG(link, { border: 4, ecc: "M" }));
  expect(statSync(join(project.cwd, qr)).mode & 0o777).toBe(0o600);

  const service = await serviceOf(project);
  const { credential } = await receive(service, await codeOf(service, link), { pin });
  const { claims } = (await service.api("/verify", { presentation: credential, key_binding: false })).body;
  expect(claims).toMatchObject({ given_name: "Cy", age_over_18: true, enrollment: { is_enrolled: false } });
  expect((await offers(project, people(1), "--qr", "codes")).stderr).toContain("already exists");
  expect((await offers(project, people(1), "--valid-for", "P1Y")).stderr).toContain("90 days");
});

test("sync keeps a wallet's credential while its record is unchanged, and revokes it after", async () => {
  const project = await newProject();
  const service = await serviceOf(project);
  const [{ offer_uri: link }] = (await offers(project, people(1))).json();
  const { credential } = await receive(service, await codeOf(service, link));
  const errors = async () =>
    (await service.api("/verify", { presentation: credential, key_binding: false })).body.errors;
  expect(await project.sync(people(1))).toMatchObject({ code: 0, stdout: "" });
  expect(await errors()).toEqual([]);
  await project.sync(["p1,Name1,1990-01-01,closed"], "--force");
  expect(await errors()).toMatchObject([{ code: "revoked" }]);
});

test.each([
  ["status revoke", (project) => project.run(["status", "revoke", "p1"])],
  ["status suspend", (project) => project.run(["status", "suspend", "p1"])],
  ["a sync", (project) => project.sync(["p1,Name1,1990-01-01,closed"], "--force")],
])(
  "an offer made before %s yields no credential, and one made after on purpose does",
  async (_name, change) => {
    const project = await newProject();
    const service = await serviceOf(project);
    const newCode = async () =>
      codeOf(service, (await offers(project, people(1), "--include-stopped")).json()[0].offer_uri);
    await project.issue(people(1));
    const [code, token] = [await newCode(), (await redeem(service, await newCode())).body.access_token];
    await change(project);
    expect((await redeem(service, code)).body.error).toBe("invalid_grant");
    const refusal = await collect(service, token, [await proofBy(service, service.settings.key)]);
    expect(["credential_request_denied", "invalid_token"]).toContain(refusal.body.error);
    expect((await redeem(service, await newCode())).status).toBe(200);
  },
);

test("status revoke withdraws the offer of a record that has no credential yet", async () => {
  const project = await newProject();
  const service = await serviceOf(project);
  const code = await codeOf(service, (await offers(project, people(1))).json()[0].offer_uri);
  expect((await project.run(["status", "revoke", "p1"])).code).toBe(0);
  expect((await redeem(service, code)).body.error).toBe("invalid_grant");
});

test("a running service follows rotation and withdrawal, whatever the trust file pins", async () => {
  const project = await newProject();
  const oldKey = JSON.parse(project.read("issuer-key.jwk"));
  const { d: _secret, ...pinned } = oldKey;
  const running = await serviceOf(project, { trust: { issuers: [{ id: ISSUER, keys: [pinned] }] } });
  const verdict = async (presentation) =>
    (await running.api("/verify", { presentation })).body.errors[0]?.code ?? "valid";
  const withNoStatus = await (await createIssuer({ id: ISSUER, key: oldKey })).issue(TYPE, amina());
  const [{ offer_uri: link }] = (await offers(project, people(1))).json();

  await project.run(["keys", "rotate"]);
  const [{ credential }] = (await project.issue(people(1, "q"))).json();
  expect([await verdict(credential), await verdict(withNoStatus)]).toEqual(["valid", "valid"]);
  expect((await running.api("/credentials", { credential: TYPE, subject: amina() })).body).toMatchObject({
    status: 503,
    code: "key_not_active",
  });
  expect(await (await running.request("/health")).json()).toEqual({ status: "ok", can_issue: false });
  const restarted = await serviceOf(project);
  expect((await receive(restarted, await codeOf(restarted, link))).credential).toContain("~");

  await project.run(["keys", "withdraw", "--", oldKey.kid]);
  expect((await (await running.request("/.well-known/jwt-vc-issuer")).json()).jwks.keys).toHaveLength(1);
  await expect.poll(() => verdict(withNoStatus), { timeout: 30_000 }).toBe("invalid_signature");
});
