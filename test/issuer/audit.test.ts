import { userInfo } from "node:os";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { createIssuer, createKey } from "../../src/index.ts";
import { cli } from "../support/cli.ts";
import { newProject, people } from "../support/project.ts";
import { onBothStores } from "../support/stores.ts";
import { contentsOf, sqlOn } from "../support/upkeep.ts";

const TYPE = "EnrollmentCredential";
const SUBJECT = {
  given_name: "Wanjiru",
  date_of_birth: "1990-01-01",
  enrollment: { enrollment_status: "active" },
};
const ME = `command:${userInfo().username}`;

const brief = (entries) => entries.map(({ actor, action, key, reason }) => [actor, action, key, reason]);
const actions = (entries) => entries.map(({ action }) => action);

afterEach(() => vi.useRealTimers());

async function issuerOn(store, options) {
  const issuer = await createIssuer({
    id: "https://registry.example.gov",
    key: await createKey(),
    store,
    ...options,
  });
  onTestFinished(() => issuer.close());
  return issuer;
}

async function projectOn(store) {
  const project = await newProject({ store });
  const as = (name, ...args) => cli(args, { cwd: project.cwd, variables: { CLAIMSMITH_ACTOR: name } });
  const trail = async (...flags) => (await project.run(["audit", "--json", ...flags])).json();
  return { ...project, as, trail };
}

onBothStores("the audit trail", (newStore) => {
  test("names who ran each command, and traces a record through bulk runs", async () => {
    const store = await newStore();
    const project = await projectOn(store);
    await project.issue(people(30));
    await project.as(
      "A. Clerk",
      "status",
      "suspend",
      "p1",
      "typo",
      "--reason",
      "review\nforged",
      "--now",
      "2001-01-01",
    );
    await project.sync([...people(28), "p29,Renamed,1990-01-01,active"]);
    const [{ kid }] = (await project.run(["keys", "list", "--json"])).json();
    await project.run(["keys", "rotate"]);
    await project.run(["keys", "withdraw", "--reason", "leaked", "--", kid]);

    const all = await project.trail();
    expect(brief(all)).toEqual([
      [ME, "keys.add", null, null],
      [ME, "issue", null, null],
      [`${ME} (self-declared: A. Clerk)`, "suspend", "p1", "review\nforged"],
      [ME, "sync", null, null],
      [ME, "keys.rotate", null, null],
      [ME, "keys.withdraw", null, "leaked"],
    ]);
    expect(Date.now() - Date.parse(all[2].time)).toBeLessThan(600_000);
    expect((await project.run(["audit"])).stdout.trimEnd().split("\n")).toHaveLength(all.length);

    const shares = async (key) =>
      (await project.trail("--record", key)).map(({ action, details }) => [
        action,
        details.by,
        details.run,
        details.cause,
      ]);
    expect(await shares("p30")).toEqual([
      ["issue", "issue", 1, undefined],
      ["revoke", "sync", 2, "gone"],
    ]);
    expect(await shares(" p29 ")).toEqual([
      ["issue", "issue", 1, undefined],
      ["issue", "sync", 2, undefined],
      ["revoke", "sync", 2, "changed"],
      ["revoke", "keys.withdraw", undefined, "key_withdrawn"],
    ]);
    // As a worker records it: under a part of the run.
    await sqlOn(
      store,
      "insert into claimsmith_runs (id, type, started_at, inputs, delivered_row, parent_id) values (9, 'any', 0, '', 0, 1)",
      "update claimsmith_credentials set run_id = 9 where record_key = 'p30'",
    );
    expect((await shares("p30"))[0]).toEqual(["issue", "issue", 1, undefined]);

    expect(await project.trail("--actor", ME)).toEqual(all);
    expect(await project.trail("--actor", ME.slice(0, -1))).toEqual([]);
    expect(await project.trail("--actor", "command", "--newest-first", "--limit", "2")).toEqual([
      all[5],
      all[4],
    ]);
    expect(await project.trail("--until", "2020-01-01")).toEqual([]);
    expect(await project.trail("--since", "2020-01-01", "--action", "sync")).toEqual([all[3]]);
  });

  test("pages in both directions, through a record's shares too", async () => {
    const issuer = await issuerOn(await newStore(), { actor: "payroll" });
    const sync = (given_name) => issuer.sync(TYPE, [{ ...SUBJECT, id: "p1", given_name }], { deliver() {} });
    await sync("One");
    await sync("Two");
    await issuer.issue(TYPE, SUBJECT, { key: "p1" });
    await issuer.as("token:admin").revoke("p1");
    expect(brief((await issuer.audit({ key: "p1" })).entries).slice(-2)).toEqual([
      ["library:payroll", "issue", "p1", null],
      ["library:token:admin", "revoke", "p1", null],
    ]);
    for (const key of [undefined, "p1"]) {
      const { entries } = await issuer.audit({ key });
      expect(entries).toHaveLength(5);
      for (const newestFirst of [false, true]) {
        const paged = [];
        let next = null;
        do {
          const page = await issuer.audit({ key, newestFirst, after: next ?? undefined, limit: 1 });
          paged.push(...page.entries);
          next = page.next;
        } while (next !== null);
        expect(paged).toEqual(newestFirst ? entries.toReversed() : entries);
      }
    }
    for (const query of [
      { after: "x" },
      { limit: 0 },
      { limit: 1001 },
      { action: "revoked" },
      { key: " " },
      { since: "2020" },
    ])
      await expect(issuer.audit(query)).rejects.toMatchObject({ code: "invalid_argument" });
    expect(() => issuer.as("two\nlines")).toThrow(/"actor" must be one line/);
  });

  test("makes no change that it can't record", async () => {
    const store = await newStore();
    const issuer = await issuerOn(store);
    await issuer.issue(TYPE, SUBJECT, { key: "p1" });
    await sqlOn(store, "alter table claimsmith_audit rename to moved");
    const failure = { code: "store_failed" };
    await expect(issuer.revoke("p1")).rejects.toMatchObject(failure);
    await expect(issuer.issue(TYPE, SUBJECT, { key: "p1" })).rejects.toMatchObject(failure);
    await expect(issuer.rotateKey(await createKey())).rejects.toMatchObject(failure);
    expect((await issuer.statusOf("p1")).credentials).toMatchObject([{ status: "valid" }]);
    expect(await issuer.keys()).toHaveLength(1);
  });

  test("holds no claim, and keeps who acted when a record is forgotten or pruned", async () => {
    const store = await newStore();
    vi.useFakeTimers({ toFake: ["Date"], now: new Date("2021-03-01") });
    const issuer = await issuerOn(store);
    for (const key of ["forgotten-key", "expired-key", "stopped-key"]) {
      await issuer.issue(TYPE, SUBJECT, { key });
      await issuer.suspend(key, { reason: `about ${key}` });
    }
    await issuer.reinstate("expired-key");
    await issuer.forget(["forgotten-key"], { revoke: true });
    vi.useRealTimers();
    await issuer.prune();

    const { entries } = await issuer.audit();
    expect(entries.map(({ action, key }) => `${action} ${key}`)).toEqual([
      "keys.add null",
      ...["null", "null", "stopped-key"].flatMap((key) => [`issue ${key}`, `suspend ${key}`]),
      "reinstate null",
      "store.forget null",
      "store.prune null",
    ]);
    expect(entries.at(-2).details).toEqual({ records: 1, revoked: 1 });
    expect(JSON.stringify(await contentsOf(store))).not.toMatch(
      /forgotten-key|expired-key|Wanjiru|1990-01-01/,
    );
  });

  test("goes with a backup, and shows the gap after a recovery", async () => {
    const project = await projectOn(await newStore());
    await project.issue(people(2));
    await project.run(["tokens", "create", "clinic", "--role", "verifier"]);
    await project.run(["store", "backup", "backup.db"]);
    await project.run(["tokens", "revoke", "clinic"]);
    await project.run(["status", "revoke", "p1"]);
    await project.run(["status", "publish", "--out", "public"]);
    const backedUp = ["keys.add", "issue", "tokens.create", "store.backup"];
    expect(actions(await project.trail())).toEqual([...backedUp, "tokens.revoke", "revoke"]);

    const saved = await contentsOf(join(project.cwd, "backup.db"));
    const restored = await newStore();
    await project.run(["store", "copy", "backup.db", restored]);
    expect(await contentsOf(join(project.cwd, "backup.db"))).toEqual(saved);
    await project.run(["store", "recover", "public", "--store", restored]);
    const trail = await project.trail("--store", restored);
    expect(actions(trail)).toEqual([...backedUp, "store.copy", "store.recover"]);
    expect(trail.at(-1).details).toMatchObject({
      backed_up_at: expect.any(String),
      revoked: 1,
      tokens_revoked: 1,
    });
    const tokens = await project.run(["tokens", "list", "--json", "--store", restored]);
    expect(tokens.json()).toMatchObject([{ name: "clinic", state: "revoked" }]);
    expect((await project.trail("--store", restored, "--record", "p1")).at(-1)).toMatchObject({
      action: "revoke",
      details: { by: "store.recover" },
    });
  });
});

test("records offers and replaced cards", async () => {
  const project = await projectOn(undefined);
  const reading = ["registry.csv", "--credential", TYPE, "--mapping", "mapping.yaml"];
  const [{ key }] = (await project.run(["issue", ...reading, "--format", "paper"])).json();
  await project.run(["offers", ...reading]);
  await project.run(["replace", key, "--reason", "lost"]);
  expect(brief(await project.trail("--record", key))).toEqual([
    [ME, "issue", key, null],
    [ME, "offer", key, null],
    [ME, "revoke", key, "lost"],
    [ME, "replace", key, "lost"],
  ]);
});
