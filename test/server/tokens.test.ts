import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { newService, newToken, tokensCommand } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";

const statusWith = async (service, token) => (await service.api("/session", undefined, token)).status;

onBothStores("a named token", (newStore) => {
  test("works on every copy until it is revoked or expires, and each step is recorded", async () => {
    const first = await newService({ store: await newStore() });
    const second = await newService(first.settings);
    const clinic = await newToken(first, "clinic", "verifier");
    const visitor = await newToken(first, "visitor", "auditor", "--valid-for", "PT1H");
    const statuses = (token) => Promise.all([first, second].map((copy) => statusWith(copy, token)));
    expect(await statuses(clinic)).toEqual([200, 200]);
    for (const _again of [1, 2]) expect((await tokensCommand(first, "revoke", "clinic")).code).toBe(0);
    expect(await statuses(clinic)).toEqual([401, 401]);
    first.advance(3599);
    expect(await statuses(visitor)).toEqual([200, 200]);
    first.advance(1);
    expect(await statuses(visitor)).toEqual([401, 401]);

    const made = "2026-03-01T09:00:00Z";
    expect((await tokensCommand(first, "list", "--json")).json()).toEqual([
      {
        name: "clinic",
        roles: ["verifier"],
        state: "revoked",
        created_at: made,
        expires_at: null,
        revoked_at: made,
      },
      {
        name: "visitor",
        roles: ["auditor"],
        state: "expired",
        created_at: made,
        expires_at: "2026-03-01T10:00:00Z",
        revoked_at: null,
      },
    ]);
    const { entries } = (await first.api("/audit?actor=command")).body;
    expect(entries.map(({ action, details }) => `${action} ${details.token}`)).toEqual([
      "tokens.revoke clinic",
      "tokens.create visitor",
      "tokens.create clinic",
    ]);
  });
});

const service = await newService();
const desk = await newToken(service, "desk", "registrar");
const token = desk.authorization.slice("Bearer ".length);

test("a token has 256 random bits, and is in neither the store, the list nor the log", async () => {
  expect(token).toMatch(/^claimsmith_[\w-]{43}$/);
  expect(await statusWith(service, desk)).toBe(200);
  const { store } = service.settings;
  const kept = [store, `${store}-wal`].filter(existsSync).map((file) => readFileSync(file, "latin1"));
  const { stdout } = await tokensCommand(service, "list");
  expect(stdout).toMatch(/^desk +registrar +active +\S+ +never$/m);
  expect([...kept, stdout, JSON.stringify(service.logs)].join()).not.toContain(token.slice(-20));
});

test.each([
  [["create", "DESK", "--role", "admin"], 'already a token "desk"'],
  [["create", "new"], "--role"],
  [["create", "new", "--role", "verifier,admin"], "repeat --role"],
  [["create", "north clinic", "--role", "admin"], "A token's name"],
  [["create", "CLAIMSMITH_API_TOKEN", "--role", "admin"], "No name begins with"],
  [["create", "new", "--role", "admin", "--valid-for", "90"], "ISO 8601"],
  [["revoke", "dsk"], 'Did you mean "desk"'],
  [["revoke", "CLAIMSMITH_API_TOKEN"], "restart the service"],
  [["sign-out", "nobody"], "nobody was signed out"],
])("tokens %j is refused", async (args, words) => {
  expect(await tokensCommand(service, ...args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});

test("a token given in place of its name is not repeated in the message", async () => {
  const { code, stderr } = await tokensCommand(service, "revoke", token);
  expect([code, stderr.includes(token)]).toEqual([2, false]);
});

test("only create makes a store, and says so", async () => {
  const cwd = folderWith();
  for (const args of [["list"], ["revoke", "desk"], ["create", "bad name", "--role", "admin"]])
    expect((await cli(["tokens", ...args], { cwd })).code).toBe(2);
  expect(existsSync(join(cwd, "claimsmith.db"))).toBe(false);
  expect((await cli(["tokens", "create", "desk", "--role", "admin"], { cwd })).stderr).toContain(
    "Made a new store",
  );
});

test("a restored backup takes no token, since one may have been revoked after it", async () => {
  const cwd = folderWith();
  await cli(["store", "backup", "backup.db", "--store", service.settings.store], { cwd });
  const restored = await newService({ ...service.settings, store: join(cwd, "backup.db") });
  expect(await statusWith(restored, desk)).toBe(401);
  expect((await tokensCommand(restored, "create", "new", "--role", "admin")).stderr).toContain(
    "store recover",
  );
});
