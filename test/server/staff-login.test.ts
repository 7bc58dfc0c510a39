import { describe, expect, test } from "vitest";
import { ISSUER } from "../support/issuing.ts";
import { newProject } from "../support/project.ts";
import { newService, tokensCommand } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { startLogin, strangersKey } from "./mock-login.ts";
import { staffBrowser, staffLoginAt } from "./staff-browser.ts";

const login = await startLogin();
const serviceWith = (changes, options) =>
  newService({ staffLogin: staffLoginAt(login, changes), ...options });
const service = await serviceWith();
const AWA = { sub: "awa", groups: ["registrars", "canteen", "verifiers"] };
const SIGNED_IN = { actor: "staff:awa", roles: ["verifier", "registrar"] };

async function signedIn(at = service, idToken = AWA) {
  const browser = staffBrowser(login);
  await browser.signIn(at, idToken);
  return browser;
}

onBothStores("a session", (newStore) => {
  test("begins on one copy, holds on another, and ends on both at sign-out or after eight hours", async () => {
    const first = await serviceWith({}, { store: await newStore() });
    const second = await newService(first.settings);
    const browser = staffBrowser(login);
    expect((await browser.api(first, "/session")).body).toEqual({
      caller: null,
      verify_only: false,
      staff_login: true,
    });
    const back = await browser.visit(second, await browser.atLogin(first, AWA));
    expect([back.status, back.headers.get("location")]).toEqual([303, `${ISSUER}/console/`]);
    expect(back.headers.get("set-cookie")).toMatch(
      /^__Host-[\w-]+=[\w-]{43}; Path=\/; HttpOnly; Secure; SameSite=Strict$/,
    );
    expect(await browser.caller(first)).toEqual(SIGNED_IN);

    const [copied, elsewhere] = [{ cookie: browser.cookie() }, await signedIn(first)];
    await browser.api(first, "/session/end", {});
    expect(browser.cookie()).not.toContain("staff");
    expect((await browser.api(second, "/openapi.json", undefined, copied)).status).toBe(401);
    first.advance(8 * 3600 - 1);
    expect(await elsewhere.caller(second)).toEqual(SIGNED_IN);
    first.advance(1);
    expect(await elsewhere.caller(second)).toBeNull();
    const { entries } = (await first.api("/audit?actor=staff:awa")).body;
    expect(entries.map(({ action }) => action)).toEqual(["staff.sign-out", "staff.sign-in", "staff.sign-in"]);
  });
});

test("an operator ends one person's sessions, and a change to the roles ends everyone's", async () => {
  const moussa = { sub: "moussa", groups: ["admins"] };
  const browsers = [await signedIn(service, moussa), await signedIn(service, moussa), await signedIn()];
  expect((await tokensCommand(service, "sign-out", "staff:moussa")).stderr).toContain("Ended 2 sessions");
  expect(await Promise.all(browsers.map((browser) => browser.caller(service)))).toEqual([
    null,
    null,
    SIGNED_IN,
  ]);
  const narrowed = await newService({
    ...service.settings,
    staffLogin: staffLoginAt(login, { roles: { verifier: ["verifiers"] } }),
  });
  expect(await browsers[2].caller(narrowed)).toBeNull();
});

test.each([
  [{ "sec-fetch-site": "cross-site" }, 403],
  [{ "sec-fetch-site": "same-site" }, 403],
  [{ origin: "https://other.example" }, 403],
  [{ "content-type": "text/plain" }, 415],
  [{ authorization: "Bearer wrong" }, 401],
  [{ "sec-fetch-site": "same-origin" }, 200],
])("a call with the session's cookie and %o gets %i", async (headers, status) => {
  const browser = await signedIn();
  expect((await browser.api(service, "/verify", { presentation: "x" }, headers)).status).toBe(status);
});

describe("the login's answer", () => {
  test("counts once, in the browser that began the sign-in", async () => {
    const [browser, other] = [
      staffBrowser(login),
      await signedIn(service, { sub: "moussa", groups: "auditors" }),
    ];
    const callback = await browser.atLogin(service, AWA);
    const statuses = [];
    for (const by of [other, staffBrowser(login), browser, browser])
      statuses.push((await by.visit(service, callback)).status);
    expect(statuses).toEqual([400, 400, 303, 400]);
    expect(await other.caller(service)).toEqual({ actor: "staff:moussa", roles: ["auditor"] });
  });

  test("makes a new session, whatever cookie was planted", async () => {
    const [name] = [...(await signedIn()).jar.keys()].filter((key) => key.includes("staff"));
    const [victim, planter] = [staffBrowser(login), staffBrowser(login)];
    for (const { jar } of [victim, planter]) jar.set(name, "p".repeat(43));
    await victim.signIn(service, AWA);
    expect([await victim.caller(service), await planter.caller(service)]).toEqual([SIGNED_IN, null]);
  });

  test.each([
    ["no group", { sub: "x" }, {}, 403, "has no role"],
    [
      "a group that is only named like a role",
      { sub: "x", groups: ["admin", "Admins", ["admins"]] },
      {},
      403,
      "has no role",
    ],
    ["a person who declined", AWA, { query: { error: "access_denied" } }, 401, "cancelled"],
    ["another's signature", AWA, { idTokenKey: strangersKey }, 502, "did not work"],
    ["another sign-in's nonce", { ...AWA, nonce: "other" }, {}, 502, "did not work"],
    ["an earlier session at the login", { ...AWA, auth_time: 1000 }, {}, 502, "did not work"],
    ["a name with a line break", { ...AWA, sub: "awa\nadmin" }, {}, 502, "did not work"],
  ])("with %s gives a page that says so, and no session", async (_name, idToken, more, status, words) => {
    const browser = await signedIn();
    const response = await browser.signIn(service, idToken, more);
    expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(words)]);
    expect(await browser.caller(service)).toBeNull();
    expect(JSON.stringify(service.logs)).not.toContain("awa");
  });

  test("of no role is in the browser's language, and leaves nobody else signed in there", async () => {
    const browser = await signedIn();
    const page = await browser.visit(service, await browser.atLogin(service, { sub: "x" }), {
      headers: { "accept-language": "fr-SN" },
    });
    expect(await page.text()).toContain("aucun rôle");
    expect(await browser.caller(service)).toBeNull();
  });

  test.each([
    ["groups", {}, { groups: ["auditors"] }],
    ["realm_access.roles", { realm_access: { roles: ["auditors"] } }],
    ["https://example.gov/roles", { "https://example.gov/roles": "auditors" }],
  ])("gives roles by the claim %s, from the ID token or userinfo", async (claim, idToken, userinfo) => {
    const [own, browser] = [await serviceWith({ roles_claim: claim }), staffBrowser(login)];
    await browser.signIn(own, idToken, { userinfo });
    expect((await browser.caller(own)).roles).toEqual(["auditor"]);
  });

  test("names a person by an e-mail address only once the login has verified it", async () => {
    const own = await serviceWith({ claim: "email" });
    const callerWith = async (more) =>
      (await signedIn(own, { ...AWA, email: "awa@example.gov", ...more })).caller(own);
    expect(await callerWith({})).toBeNull();
    expect((await callerWith({ email_verified: true })).actor).toBe("staff:awa@example.gov");
  });
});

test("a sign-in under another host name moves once to the host that the login returns to", async () => {
  const next = async (address) =>
    (await service.request(address, { headers: { host: "localhost" } })).headers.get("location");
  const moved = await next("/staff/sign-in");
  expect([moved, await next(moved)]).toEqual([
    `${ISSUER}/staff/sign-in?moved=1`,
    expect.stringContaining(login.settings.issuer),
  ]);
});

test.each([
  [{ roles: {} }, {}, "at least one role"],
  [{ roles: { boss: ["x"] } }, {}, "boss"],
  [{ valid_for: "P2D" }, {}, "PT1M to P1D"],
  [{ client_secret: "s", client_key: { d: "d" } }, {}, "not both"],
  [{}, { url: "http://registry.example.gov" }, "HTTPS"],
])("staffLogin with %o and %o is refused", async (changes, options, words) => {
  await expect(serviceWith(changes, options)).rejects.toThrow(words);
});

test.each([
  ["roles: { registar: [clerks] }", 'Did you mean "registrar"'],
  ["roles: { admin: it }\n  client_secret: hunter2", "env:NAME"],
  ["roles: { admin: it }\n  valid_for: 8h", "ISO 8601"],
  ["claim: sub", '"roles"'],
])("staff_login with %j is refused at its line", async (lines, words) => {
  const { read, write, run } = await newProject();
  const setting = `staff_login:\n  issuer: https://id.example.gov\n  client_id: c\n  roles_claim: groups\n  ${lines}\n`;
  write("claimsmith.yaml", `${read("claimsmith.yaml")}\n${setting}`);
  const { code, stderr } = await run(["serve", "--port", "0"]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/claimsmith\.yaml:\d+/)]);
  expect(stderr).toContain(words);
});
