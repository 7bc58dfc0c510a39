import { gunzipSync } from "node:zlib";
import { Hono } from "hono";
import { expect, test } from "vitest";
import { createKey, createVerifier, publicKeyOf } from "../../src/index.ts";
import { buildArtifacts } from "../../src/vocab/generate/artifacts.ts";
import { amina, ISSUER, NOW, partsOf } from "../support/issuing.ts";
import { API_TOKEN, listeningService, newService } from "../support/server.ts";
import { newOffer, receive, TYPE } from "./wallet.ts";

const service = await newService();
const { model } = service.settings;
const json = async (on, address) => (await on.request(address)).json();

test("issuer metadata comes from the model, in its languages", async () => {
  const metadata = await json(service, "/.well-known/openid-credential-issuer");
  const configurations = metadata.credential_configurations_supported;
  expect(Object.keys(configurations)).toEqual([...model.contents.credentials.keys()]);
  expect(configurations[TYPE].cryptographic_binding_methods_supported).toEqual(["jwk"]);
  const { vct, credential_metadata: shown } = configurations[TYPE];
  expect(vct).toBe(model.credential(TYPE).vct);
  expect(shown.display.map(({ locale }) => locale)).toEqual(["en", "fr", "es"]);
  const status = shown.claims.find(
    ({ path }) => path.join() === "credentialSubject,enrollment,enrollment_status",
  );
  expect(status.mandatory).toBe(true);
  expect(new Set(status.display.map(({ name }) => name)).size).toBe(3);
});

test("when the issuer's URL has a path, the well-known part goes between host and path", async () => {
  const url = `${ISSUER}/tenants/north`;
  const own = await newService({ id: url, url });
  const wellKnown = (name) => json(own, `${ISSUER}/.well-known/${name}/tenants/north`);
  expect(await wellKnown("openid-credential-issuer")).toMatchObject({
    credential_issuer: url,
    credential_endpoint: `${url}/credential`,
  });
  expect(await wellKnown("oauth-authorization-server")).toMatchObject({
    issuer: url,
    token_endpoint: `${url}/token`,
  });
  expect(await wellKnown("jwt-vc-issuer")).toMatchObject({
    issuer: url,
    jwks: { keys: [publicKeyOf(own.settings.key)] },
  });
  expect((await json(own, `${url}/did.json`)).id).toBe("did:web:registry.example.gov:tenants:north");
  expect((await own.request(`${ISSUER}/.well-known/openid-credential-issuer`)).status).toBe(404);

  const { credential } = await receive(own, (await newOffer(own, { by_reference: true })).code);
  expect((await own.request(partsOf(credential).payload.status.status_list.uri)).status).toBe(200);
  for (const address of [`${url}/api/codes`, `${ISSUER}/api/codes`])
    expect((await own.request(address)).status).toBe(401);
});

test("a did:web issuer's document is where the DID says, and its credentials name their key in it", async () => {
  const own = await newService({ id: "did:web:registry.example.gov" });
  const { verificationMethod } = await json(own, "/.well-known/did.json");
  expect(verificationMethod.map(({ publicKeyJwk }) => publicKeyJwk)).toEqual([publicKeyOf(own.settings.key)]);
  const { credential } = await receive(own, (await newOffer(own)).code);
  expect(own.settings.id + partsOf(credential).header.kid).toBe(verificationMethod[0].id);
  expect((await own.api("/verify", { presentation: credential, key_binding: false })).body.valid).toBe(true);
});

test("every artifact is served byte for byte, and Type Metadata at the path of its vct", async () => {
  for (const [path, text] of await buildArtifacts(model))
    expect(await (await service.request(`/${path}`)).text()).toBe(text);
  const { vct } = model.credential(TYPE);
  expect((await json(service, new URL(vct).pathname)).vct).toBe(vct);
  const { headers } = await service.request("/ctx/draft.jsonld");
  expect([headers.get("content-type"), headers.get("access-control-allow-origin")]).toEqual([
    "application/ld+json",
    "*",
  ]);
  for (const path of ["/package.json", "/..%2fpackage.json", "/status/7", "/status/01", "/%ff"])
    expect((await service.request(path)).status).toBe(404);
});

test("the reference site is served under the URL's path, with every file that its front page links to", async () => {
  const url = `${ISSUER}/north`;
  const own = await newService({ url });
  expect((await own.request(url)).headers.get("location")).toBe("/north/");
  const page = await own.request("/");
  expect(page.headers.get("content-type")).toBe("text/html; charset=utf-8");
  const links = [...(await page.text()).matchAll(/(?:href|src)="([^"#:]+)"/g)].map(([, link]) => link);
  expect(links.length).toBeGreaterThan(10);
  for (const link of links) expect([link, (await own.request(`/${link}`)).status]).toEqual([link, 200]);
});

test("another verifier's next fetch of the status list shows a revocation", async () => {
  const key = await createKey();
  const own = await listeningService({ key });
  const { credential } = (await own.api("/credentials", { credential: TYPE, subject: amina(), key: "p1" }))
    .body;
  const trust = { issuers: [{ id: ISSUER, keys: [publicKeyOf(key)], origins: [own.url] }] };
  const errors = async () =>
    (await (await createVerifier({ model, trust, now: NOW })).verify(credential)).errors;
  expect(await errors()).toEqual([]);
  await own.api("/status", { key: "p1", action: "revoke" });
  expect(await errors()).toMatchObject([{ code: "revoked" }]);
  expect(Object.fromEntries((await fetch(`${own.url}/status/1`)).headers)).toMatchObject({
    "content-type": "application/statuslist+jwt",
    "access-control-allow-origin": "*",
    "cache-control": "no-cache",
  });
});

test("a wallet that runs in a page may call the wallet's endpoints", async () => {
  const headers = { origin: "https://wallet.example", "access-control-request-method": "POST" };
  const response = await service.request("/credential", { method: "OPTIONS", headers });
  expect([response.status, response.headers.get("access-control-allow-headers")]).toEqual([
    204,
    expect.stringMatching(/authorization,content-type,dpop,.*oauth-client-attestation-pop/),
  ]);
  expect(
    (await service.request("/token", { method: "POST", headers })).headers.get("access-control-allow-origin"),
  ).toBe("*");
});

test("a page may read every public address, one that is missing too, and none of the staff's", async () => {
  const allowed = async (path, method) => {
    const headers = { origin: "https://verifier.example", "access-control-request-method": "GET" };
    const response = await service.request(path, { method, headers });
    return [response.status, response.headers.get("access-control-allow-origin")];
  };
  for (const path of ["/status/9", "/.well-known/nothing"]) expect(await allowed(path)).toEqual([404, "*"]);
  for (const path of ["/status/1", "/.well-known/jwt-vc-issuer", "/vocabulary.json"])
    expect(await allowed(path, "OPTIONS")).toEqual([204, "*"]);
  for (const path of ["/console/", "/health"]) expect(await allowed(path)).toEqual([200, null]);
});

test.each([
  [undefined, 3600],
  ["P2D", 172_800],
])(
  "with listsValidFor %s, a list lasts %i seconds and is fetched again after a minute",
  async (listsValidFor, life) => {
    const own = await newService({ listsValidFor });
    await own.api("/credentials", { credential: TYPE, subject: amina() });
    const { iat, exp, ttl } = partsOf(await (await own.request("/status/1")).text()).payload;
    expect([exp - iat, ttl]).toEqual([life, 60]);
  },
);

test("a status list has an ETag and gzip, is not served for an earlier time, and keys have a lifetime", async () => {
  const own = await newService();
  await own.api("/credentials", { credential: TYPE, subject: amina(), key: "p1" });
  const list = (headers, query = "") => own.request(`/status/1${query}`, { headers });
  const [plain, packed] = [await list(), await list({ "accept-encoding": "gzip" })];
  expect(packed.headers.get("content-encoding")).toBe("gzip");
  expect(gunzipSync(await packed.arrayBuffer()).toString()).toBe(await plain.text());

  const kept = { "if-none-match": packed.headers.get("etag") };
  const same = await list(kept);
  expect([same.status, same.headers.get("access-control-allow-origin")]).toEqual([304, "*"]);
  await own.api("/status", { key: "p1", action: "revoke" });
  expect((await list(kept)).status).toBe(200);
  expect(await (await list({}, "?time=1700000000")).json()).toMatchObject({
    status: 501,
    code: "not_implemented",
  });
  expect((await own.request("/.well-known/jwt-vc-issuer")).headers.get("cache-control")).toBe(
    "public, max-age=60",
  );
});

test("mounted in another Hono server, it takes its own addresses and leaves the rest alone", async () => {
  const own = await newService({ url: `${ISSUER}/credentials` });
  const host = new Hono().route("/", own.app).get("/api/mine", (c) => c.text("mine"));
  const mine = await host.request(`${ISSUER}/api/mine`);
  expect([await mine.text(), mine.headers.get("content-security-policy")]).toEqual(["mine", null]);
  expect((await host.request(`${ISSUER}/.well-known/openid-credential-issuer/credentials`)).status).toBe(200);
  const address = `${ISSUER}/credentials/api/openapi.json`;
  expect((await host.request(address)).status).toBe(401);
  expect((await host.request(address, { headers: { authorization: `Bearer ${API_TOKEN}` } })).status).toBe(
    200,
  );
});
