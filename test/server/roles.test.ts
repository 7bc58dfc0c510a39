import { describe, expect, test } from "vitest";
import { ROLES } from "../../src/access/roles.ts";
import { createApi } from "../../src/server/api/routes.ts";
import { createApp } from "../../src/server/app.ts";
import { checkRoutesDeclared } from "../../src/server/declared-routes.ts";
import { openCore } from "../../src/server/open-core.ts";
import { amina } from "../support/issuing.ts";
import { newService, newToken } from "../support/server.ts";
import { startLogin } from "./mock-login.ts";
import { serviceWithLogin } from "./signing-in.ts";
import { staffBrowser, staffLoginAt } from "./staff-browser.ts";
import { newOffer, receive, TYPE } from "./wallet.ts";

const ANYONE = [...ROLES, "none"];
const ALL_BUT_MONITOR = ["verifier", "registrar", "auditor"];

/** Written out, so that a slip in a route's own declaration shows. An admin may call them all. */
const MAY_CALL = {
  "POST /api/credentials": ["registrar"],
  "POST /api/offers": ["registrar"],
  "POST /api/status": ["registrar"],
  "POST /api/verify": ["verifier"],
  "POST /api/requests": ["verifier"],
  "GET /api/requests/:id": ["verifier"],
  "POST /api/requests/:id/response": ["verifier"],
  "GET /api/audit": ["auditor"],
  "POST /api/audit": ["auditor"],
  "GET /api/metrics": ["auditor", "monitor"],
  "POST /api/codes": ALL_BUT_MONITOR,
  "GET /api/openapi.json": ALL_BUT_MONITOR,
  "GET /api/session": ANYONE,
  "POST /api/session/end": ANYONE,
  "GET /api/console/model": ALL_BUT_MONITOR,
  "POST /api/console/qr": ALL_BUT_MONITOR,
  "POST /api/console/claims": ["verifier"],
  "GET /api/console/totals": ["registrar", "auditor"],
  "GET /api/console/activity": ["registrar", "auditor"],
  "POST /api/console/records": ["registrar", "auditor"],
  "POST /api/console/record": ["registrar", "auditor"],
};

/** The console's other routes read what credentials say, or sign them. */
const allowedAt = (route) => [
  ...(MAY_CALL[route] ?? (route.includes(" /api/console/") ? ["registrar"] : [])),
  "admin",
];

const login = await startLogin();
const service = await serviceWithLogin(login, { staffLogin: staffLoginAt(login) });
const core = await openCore(service.settings);
const app = createApp(core);
await core.close();
const routes = [
  ...new Set(
    app.routes.filter(({ method }) => method !== "ALL").map(({ method, path }) => `${method} ${path}`),
  ),
];
const isApi = (route) => route.includes(" /api/");
const tokens = { none: {} };
for (const role of ROLES) tokens[role] = await newToken(service, `a-${role}`, role);

async function outcomeOf(route, headers) {
  const [method, pattern] = route.split(" ");
  const response = await service.request(pattern.replace(/:\w+(\{.*\})?|\*/, "1"), {
    method,
    headers: { "content-type": "application/json", ...headers },
    body: method === "POST" ? "{}" : undefined,
  });
  const isProblem = response.headers.get("content-type") === "application/problem+json";
  const code = isProblem ? (await response.json()).code : undefined;
  return ["unauthorized", "forbidden", "internal_error"].includes(code)
    ? `${response.status} ${code}`
    : "let in";
}

async function expectEveryRoute(role, headers) {
  // Last, since it ends the session.
  for (const route of routes.toSorted((a, b) => a.endsWith("/session/end") - b.endsWith("/session/end"))) {
    const refusal = role === "none" ? "401 unauthorized" : "403 forbidden";
    const expected = !isApi(route) || allowedAt(route).includes(role) ? "let in" : refusal;
    expect(await outcomeOf(route, headers), route).toBe(expected);
  }
}

describe("every route", () => {
  test("of the table is there", () => expect(routes).toEqual(expect.arrayContaining(Object.keys(MAY_CALL))));

  test.each(ANYONE)("lets in a token with the role %s only where it should", (role) =>
    expectEveryRoute(role, tokens[role]),
  );

  test.each(ROLES)("lets in staff with the role %s only where it should", async (role) => {
    const browser = staffBrowser(login);
    await browser.signIn(service, { sub: role, groups: [`${role}s`] });
    await expectEveryRoute(role, { cookie: browser.cookie() });
  });

  test("under /api shows its roles in the OpenAPI document", async () => {
    const { paths } = await (await service.request("/openapi.json")).json();
    for (const route of routes.filter(isApi)) {
      const [method, path] = route.split(" ");
      const { security } = paths[path.replace(":id", "{id}")][method.toLowerCase()];
      const expected = allowedAt(route).includes("none") ? [] : allowedAt(route);
      expect(new Set(security.flatMap(({ apiToken }) => apiToken)), route).toEqual(new Set(expected));
    }
  });

  test.each(["/api/secret", "/export", "/console/records"])(
    "must declare a role, so %s stops the start",
    (path) => {
      const api = createApi(core);
      expect(() => checkRoutesDeclared(api.routes, api)).not.toThrow();
      api.routes.get(path, (c) => c.text("open to all"));
      expect(() => checkRoutesDeclared(api.routes, api)).toThrow(`No role is declared for GET ${path}.`);
    },
  );
});

test("a refusal names the roles that would do, and a token may have several", async () => {
  const { body } = await service.api("/credentials", { credential: TYPE, subject: amina() }, tokens.verifier);
  expect(body).toMatchObject({ status: 403, detail: "This needs the role registrar or admin." });
  const both = await newToken(service, "both", "registrar", "--role", "verifier");
  expect((await service.api("/session", undefined, both)).body).toEqual({
    caller: { actor: "token:both", roles: ["verifier", "registrar"] },
    verify_only: false,
    staff_login: true,
  });
});

test("a request is read and answered only by whoever made it, or by an admin", async () => {
  const asked = { credential: TYPE, response_mode: "dc_api.jwt", origin: "https://clinic.example" };
  const { id } = (await service.api("/requests", asked, tokens.verifier)).body;
  const bank = await newToken(service, "bank", "verifier");
  const declined = { data: { error: "access_denied" } };
  const statesFor = async (...callers) =>
    (await Promise.all(callers.map((caller) => service.api(`/requests/${id}`, undefined, caller)))).map(
      ({ body }) => body.state ?? body.code,
    );
  expect((await service.api(`/requests/${id}/response`, declined, bank)).body.code).toBe("unknown_request");
  expect(await statesFor(bank, tokens.verifier)).toEqual(["unknown_request", "pending"]);
  await service.api(`/requests/${id}/response`, declined, tokens.verifier);
  expect(await statesFor(bank, tokens.verifier, tokens.admin)).toEqual([
    "unknown_request",
    "rejected",
    "rejected",
  ]);
});

describe("the audit trail", () => {
  const lineOf = ({ actor, action, key }) => `${actor} ${action} ${key}`;

  test("names the token, the member of staff or the wallet behind each change", async () => {
    const browser = staffBrowser(login);
    await browser.signIn(service, { sub: "awa", groups: ["registrars"] });
    await service.api("/credentials", { credential: TYPE, subject: amina(), key: "007" }, tokens.registrar);
    await receive(service, (await newOffer(service, { key: "007" })).code);
    await browser.api(service, "/offers", { credential: TYPE, key: "007", sign_in: true });
    await browser.api(service, "/status", { key: "007", action: "revoke", reason: "moved" });
    const { entries } = (await service.api("/audit", { key: "007" }, tokens.auditor)).body;
    expect(entries.map(lineOf)).toEqual([
      "staff:awa revoke 007",
      "staff:awa offer 007",
      "wallet issue 007",
      "token:CLAIMSMITH_API_TOKEN offer 007",
      "token:a-registrar issue 007",
    ]);
    expect(JSON.stringify(entries)).not.toContain("Amina");
  });

  test("is filtered and paged by GET, which takes no record key and no unknown filter", async () => {
    const own = await newService();
    for (const key of ["a", "b", "c"])
      await own.api("/credentials", { credential: TYPE, subject: amina(), key });
    const page = async (query) => (await own.api(`/audit?${query}`)).body;
    const first = await page("actor=token&limit=2&since=2020-01-01");
    const second = await page(`actor=token&limit=2&cursor=${first.next}`);
    expect([first, second].map(({ entries }) => entries.map(({ key }) => key))).toEqual([["c", "b"], ["a"]]);
    expect(second.next).toBeNull();
    for (const query of ["until=2020-01-01T00:00:00Z", "actor=staff", "action=revoke"])
      expect((await page(query)).entries, query).toEqual([]);
    for (const query of [
      "key=a",
      "actr=staff",
      "since=2026-02-30",
      "since=2026-01-01T09:00:00",
      "limit=0",
      "cursor=x",
    ])
      expect(await page(query), query).toMatchObject({ status: 400, code: "invalid_argument" });
  });
});
