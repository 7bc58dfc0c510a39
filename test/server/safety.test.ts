import { existsSync, readFileSync } from "node:fs";
import Sqlite from "libsql";
import { expect, test } from "vitest";
import { createKey, publicKeyOf } from "../../src/index.ts";
import { amina } from "../support/issuing.ts";
import { API_TOKEN, answerOf, listeningService, newService } from "../support/server.ts";
import { answer, collect, newOffer, newRequest, presentTo, proofBy, redeem, TYPE } from "./wallet.ts";

const service = await newService();
const CODE = { vocabulary: "gender-type", code: "female" };

test("no address under /api answers without the token", async () => {
  const { paths } = await (await service.request("/openapi.json")).json();
  const addresses = [
    ...Object.keys(paths),
    "/api",
    "/api/",
    "/api/openapi.json",
    "/api/unknown",
    "/%61pi/codes",
    "/x/../api/codes",
  ];
  for (const address of addresses) {
    for (const method of ["GET", "POST", "OPTIONS"]) {
      for (const authorization of ["", "Bearer ", `Bearer ${API_TOKEN}x`, `Basic ${API_TOKEN}`, API_TOKEN]) {
        const response = await service.request(address, { method, headers: { authorization } }, "192.0.2.9");
        expect([address, response.status, response.headers.get("www-authenticate")]).toEqual([
          address,
          401,
          "Bearer",
        ]);
      }
    }
  }
  expect((await service.api("/unknown")).body).toMatchObject({ status: 404, code: "not_found" });
});

test.each([
  [{ origin: "https://evil.example" }, 403],
  [{ origin: "null" }, 403],
  [{ "sec-fetch-site": "cross-site" }, 403],
  [{ "sec-fetch-site": "same-site" }, 403],
  [{ origin: "https://registry.example.gov" }, 200],
  [{ origin: "http://localhost:8080", host: "localhost:8080" }, 200],
  [{ origin: "null", "sec-fetch-site": "same-origin" }, 200],
  [
    { host: "rebound.example:8080", origin: "http://rebound.example:8080", "sec-fetch-site": "same-origin" },
    421,
  ],
  [{ host: "127.0.0.1.rebound.example" }, 421],
  [{ host: "[::1]:8080" }, 200],
  [{ "content-type": "text/plain" }, 415],
])("an API call with %o gets %i, and no CORS", async (headers, status) => {
  const answered = await service.api("/codes", CODE, headers);
  expect([answered.status, answered.headers.get("access-control-allow-origin")]).toEqual([status, null]);
});

test("an unknown host gets only the health check, unless it is allowed", async () => {
  const init = { headers: { host: "claimsmith.internal:8080" } };
  expect((await service.request("/vocabulary.json", init)).status).toBe(421);
  expect((await service.request("/health", init)).status).toBe(200);
  const allowing = await newService({ allowedHosts: ["Claimsmith.internal"] });
  expect((await allowing.request("/openapi.json", init)).status).toBe(200);
});

test.each(["/health", "/api/codes", "/nowhere", "/openapi.json"])(
  "%s has the security headers",
  async (path) => {
    const { headers } = await service.request(path);
    expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'.*frame-ancestors 'none'$/);
    expect(headers.get("content-security-policy")).not.toContain("unsafe");
    expect(headers.get("x-content-type-options")).toBe("nosniff");
    expect(headers.get("strict-transport-security")).toContain("max-age");
  },
);

test("a body over the limit is refused, with or without a stated length", async () => {
  const { url } = await listeningService();
  const big = `tx_code=${"1".repeat(70_000)}`;
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  for (const body of [big, new Blob([big]).stream()])
    expect((await fetch(`${url}/token`, { method: "POST", headers, body, duplex: "half" })).status).toBe(413);
  expect((await service.api("/verify", { presentation: "a".repeat(3_000_000) })).body.code).toBe(
    "body_too_large",
  );
});

test("the rate limit is by address, and spares the API's callers and the health check", async () => {
  const own = await newService({ rateLimit: 2 });
  const statuses = async (...peers) => {
    const found = [];
    for (const [index, peer] of peers.entries())
      found.push(
        (
          await own.request(
            "/nonce",
            { method: "POST", headers: { "x-forwarded-for": `203.0.113.${index}` } },
            peer,
          )
        ).status,
      );
    return found;
  };
  expect(await statuses("192.0.2.1", "192.0.2.1", "::ffff:192.0.2.1", "192.0.2.2")).toEqual([
    200, 200, 429, 200,
  ]);
  expect(await statuses("2001:db8::1", "2001:db8::2", "2001:db8::3", "2001:db8:0:1::1")).toEqual([
    200, 200, 429, 200,
  ]);
  const limited = await answerOf(await own.request("/api/codes"));
  expect([limited.body.code, Number(limited.headers.get("retry-after")) > 0]).toEqual(["rate_limited", true]);
  expect((await own.api("/codes", CODE)).status).toBe(200);
  expect((await own.request("/health")).status).toBe(200);
});

test("behind a trusted proxy, only the address that the proxy added counts", async () => {
  const own = await newService({ rateLimit: 1, trustProxy: true });
  const from = async (forwarded) =>
    (await own.request("/nonce", { method: "POST", headers: { "x-forwarded-for": forwarded } })).status;
  expect([
    await from("203.0.113.1"),
    await from("203.0.113.9, 203.0.113.1"),
    await from("203.0.113.2"),
  ]).toEqual([200, 429, 200]);
});

const storeBytes = ({ settings: { store } }) =>
  [store, `${store}-wal`]
    .filter(existsSync)
    .map((file) => readFileSync(file, "latin1"))
    .join("");

function sealedTexts({ settings }) {
  const database = new Sqlite(settings.store);
  const rows = database
    .prepare(
      "select sealed_claims as text from claimsmith_offers union select sealed from claimsmith_requests union select sealed from claimsmith_sessions",
    )
    .all();
  database.close();
  return rows.flatMap(({ text }) => text ?? []);
}

test("neither the log nor the store shows a claim or a secret, and what is used or expired leaves no trace", async () => {
  const own = await newService();
  const key = await createKey();
  const offer = await newOffer(own, { key: "record-731", tx_code: true, by_reference: true });
  await newOffer(own);
  await own.api("/offers", { credential: TYPE, subject: amina({ gender: "Amina" }) });
  const request = await newRequest(own, {
    credential: TYPE,
    claims: ["given_name"],
    response_mode: "direct_post.jwt",
  });
  const sealed = sealedTexts(own);
  const token = (await redeem(own, offer.code, offer.tx_code)).body.access_token;
  const [{ credential }] = (await collect(own, token, [await proofBy(own, key)])).body.credentials;
  await answer(own, request, {
    credential: [await presentTo(own, request, { credential, key }, ["given_name"])],
  });
  expect((await request.outcome()).result.claims.given_name).toBe("Amina");
  sealed.push(...sealedTexts(own));

  const secrets = [
    "Amina",
    "1988-03",
    offer.code,
    offer.offer_uri.slice(-32),
    token,
    request.id,
    request.state,
    request.nonce,
    credential.slice(-60),
    API_TOKEN,
  ];
  const [log, before] = [JSON.stringify(own.logs), storeBytes(own)];
  expect([...secrets, offer.tx_code, "record-731", "192.0.2.1"].filter((text) => log.includes(text))).toEqual(
    [],
  );
  expect(secrets.filter((text) => before.includes(text))).toEqual([]);
  expect(own.logs.map(({ route }) => route)).toEqual(
    expect.arrayContaining(["/offers/:reference", "/responses/:handle", "/api/requests/:id"]),
  );

  const traces = (bytes) => [...new Set(sealed)].filter((text) => bytes.includes(text.slice(0, 40)));
  expect(traces(before)).toHaveLength(5);
  own.advance(3600);
  await own.close();
  expect(traces(storeBytes(own))).toEqual([]);
});

test("a failure of the service's own is logged by its kind, and not explained to the caller", async () => {
  const key = await createKey();
  const signer = {
    alg: key.alg,
    kid: key.kid,
    publicKey: publicKeyOf(key),
    sign: () => Promise.reject(new TypeError("Amina\n    at Amina")),
  };
  const own = await newService({ key: signer, secret: "s".repeat(32) });
  const { body } = await own.api("/credentials", { credential: TYPE, subject: amina() });
  expect(body).toMatchObject({ status: 500, code: "internal_error" });
  expect(own.logs.at(-1)).toMatchObject({
    level: "error",
    route: "/api/credentials",
    cause: expect.stringContaining("TypeError"),
  });
  expect(JSON.stringify([body, own.logs])).not.toContain("Amina");
});

test.each([
  { apiToken: "" },
  { apiToken: undefined },
  { url: undefined },
  { trustProxy: "false" },
  { rateLimit: 0 },
  { listsValidFor: "PT1M" },
  { listsValidFor: "1 day" },
  { apitoken: "x" },
  { status: false },
])("the option %o is refused", async (options) => {
  await expect(newService(options)).rejects.toMatchObject({ code: "invalid_argument" });
});
