import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createIssuer, createKey } from "../../src/index.ts";
import { openStore } from "../../src/store/store.ts";
import { folderWith } from "../support/files.ts";
import { ISSUER } from "../support/issuing.ts";
import { DAY, keysOf, operating } from "../support/operator.ts";
import { csv, people } from "../support/project.ts";
import { hasPostgres, newPostgresStore, onBothStores } from "../support/stores.ts";
import { contentsOf, refusal, sqlOn, withHistory } from "../support/upkeep.ts";

const OFFERS = ["offers", "-", "--credential", "EnrollmentCredential"];
const newFile = async () => join(folderWith(), "store.db");

/** Leaves a trace of `key` in each table that can have one. */
async function leaveTraces({ sync, run, store }, key, rows) {
  const own = `${key},Name,1990-01-01,active`;
  const lines = (await sync([own, ...rows], "--scope", "north")).json();
  await run(["status", "suspend", key, "--reason", "a private reason"]);
  await run([...OFFERS, "--include-stopped"], csv([own]));
  await sync([own.replace("1990-01-01", "never"), ...rows], "--scope", "north");
  await sqlOn(
    store(),
    `insert into claimsmith_grants (token_digest, type, record_key, last_change, expires_at) values ('t', 'T', '${key}', 0, 4000000000) returning type`,
    "insert into claimsmith_sessions (digest, sealed, expires_at) values ('d', 's', 4000000000) returning digest",
  );
  return lines;
}

test.skipIf(!hasPostgres)(
  "store copy takes every row to PostgreSQL and back, and each copy goes on",
  async () => {
    const project = await withHistory(newFile);
    const { run, store, use, sync, verdicts } = project;
    const lines = await leaveTraces(project, "ü$1", people(2));
    await project.publish();
    const [server, back] = [await newPostgresStore(), await newFile()];
    expect((await run(["store", "copy", store(), server, "--json"])).json()).toMatchObject([
      { credentials: 3 },
    ]);
    expect(await contentsOf(server)).toEqual(await contentsOf(store()));
    await run(["store", "copy", server, back]);
    expect(await contentsOf(back)).toEqual(await contentsOf(server));
    use(server);
    expect((await run(["status", "revoke", "p1"])).code).toBe(0);
    expect(keysOf(await sync(people(3), "--scope", "north", "--force"))).toEqual(["p3"]);
    expect(await verdicts(lines)).toEqual(["revoked", "revoked", "valid"]);
  },
);

onBothStores("store copy and store backup", (newStore) => {
  test("write over nothing, and leave nothing behind when they fail", async () => {
    const { run, sync, store, copy, write, cwd } = await withHistory(newStore);
    await sync(people(1));
    for (const target of [store(), await copy()])
      expect(await run(["store", "copy", store(), target])).toMatchObject(refusal(/already/));
    await run(["status", "publish", "--out", "public"]);
    expect(await run(["store", "backup", "public/status/b.db"])).toMatchObject(refusal(/would be published/));
    write("old.db-wal", "");
    expect(await run(["store", "backup", "old.db"])).toMatchObject(refusal(/old.db-wal is already there/));
    expect(await run(["store", "backup", "postgres://127.0.0.1/none"])).toMatchObject(
      refusal(/A backup is a file/),
    );
    await sqlOn(store(), "create table claimsmith_notes (note text)");
    expect(await run(["store", "backup", "new.db"])).toMatchObject(refusal(/claimsmith_notes/));
    expect(readdirSync(cwd).filter((name) => name.startsWith("new.db"))).toEqual([]);
  });

  test("a copy that arrives changed is refused", async () => {
    const { run, sync, store } = await withHistory(newStore);
    await sync(people(1));
    const target = await newStore();
    await (await openStore(target, { create: true })).close();
    if (!target.startsWith("postgres")) {
      // A file is never written into, even one with an empty store.
      expect(await run(["store", "copy", store(), target])).toMatchObject(refusal(/already there/));
      return;
    }
    await sqlOn(target, "alter table claimsmith_credentials alter column record_key type char(9)");
    expect(await run(["store", "copy", store(), target])).toMatchObject(
      refusal(/claimsmith_credentials differs/),
    );
    expect((await contentsOf(target)).claimsmith_keys).toEqual([]);
  });

  test("a backup is one private file, and of one moment while another process writes", async () => {
    const options = { id: ISSUER, key: await createKey(), store: await newStore() };
    const [issuer, other] = [await createIssuer(options), await createIssuer(options)];
    onTestFinished(() => Promise.all([issuer.close(), other.close()]));
    const rows = Array.from({ length: 2100 }, (_, index) => ({ id: `p${index}`, given_name: "A" }));
    await issuer.issueAll("IdentityCredential", rows, { deliver() {} });
    const file = await newFile();
    let isDone = false;
    const backup = issuer.backup(file).finally(() => {
      isDone = true;
    });
    let revoked = 0;
    while (!isDone) await other.revoke(`p${revoked++}`);
    expect(await backup).toMatchObject({ name: file, credentials: 2100 });
    expect([readdirSync(dirname(file)), statSync(file).mode & 0o077]).toEqual([["store.db"], 0]);
    const [counts] = await sqlOn(
      file,
      `select (select count(*) from claimsmith_changes) as changes, (select count(*) from claimsmith_credentials where status = 1) as marked,
        (select count(distinct record_key) from claimsmith_records) as stops`,
    );
    expect(counts).toEqual({ changes: counts.marked, marked: counts.marked, stops: counts.marked });
    expect(counts.marked).toBeLessThan(revoked);
  });
});

onBothStores("store forget", (newStore) => {
  const KEY = "made-up-key-40417";

  test("erases the key and its reasons from every table and file, and keeps each status", async () => {
    const project = await withHistory(newStore);
    const { run, store, verdicts } = project;
    const lines = await leaveTraces(project, KEY, people(300));
    await run(["status", "revoke", "p1", "p2", "--reason", "kept for p2"]);
    const holding = async () =>
      Object.entries(await contentsOf(store())).flatMap(([name, rows]) =>
        /made-up-key|private reason/.test(rows.join()) ? name : [],
      );
    expect((await holding()).sort()).toEqual(
      ["audit", "changes", "credentials", "grants", "offers", "records"].map((name) => `claimsmith_${name}`),
    );

    const result = await run(["store", "forget", ` ${KEY}`, "p1", "p3", "nobody", "--json"]);
    expect([result.code, ...result.json()]).toMatchObject([
      1,
      { key: KEY, found: true, credentials: 1, live: 1, stopped: true },
      { live: 0, stopped: true },
      { live: 1, stopped: false },
      { found: false },
    ]);
    expect(result.stderr).toMatch(/2 credentials will stay live.*stop on 2 records/s);
    if (!store().startsWith("postgres"))
      for (const name of readdirSync(dirname(store())).filter((file) => file.startsWith(basename(store()))))
        expect(
          readFileSync(join(dirname(store()), name), "latin1").match(/made-up-key|private reason/)?.[0],
        ).toBeUndefined();
    expect(await holding()).toEqual([]);
    expect(await contentsOf(store())).toMatchObject({ claimsmith_refusals: [], claimsmith_sessions: [] });
    expect((await run(["status", "show", "p2"])).stdout).toContain("kept for p2");
    expect(await verdicts(lines.slice(0, 5))).toEqual(["suspended", "revoked", "revoked", "valid", "valid"]);

    await run(["store", "prune", "--revoke-forgotten"]);
    expect(await verdicts(lines.slice(0, 5))).toEqual(["revoked", "revoked", "revoked", "revoked", "valid"]);
  });

  test("--revoke ends the live credentials first", async () => {
    const { run, sync, verdicts } = await withHistory(newStore);
    const lines = (await sync(people(2))).json();
    expect(await run(["store", "forget", "p1", "--revoke"])).toMatchObject({
      code: 0,
      stdout: "p1: forgotten (1 credential, 1 revoked)\n",
    });
    expect(await verdicts(lines)).toEqual(["revoked", "valid"]);
  });
});

onBothStores("store prune", (newStore) => {
  test("drops what has expired, and keeps every status and stop", async () => {
    const { run, sync, passDays, publish, read, store } = await withHistory(newStore);
    const listed = async () =>
      (await publish()).code ||
      JSON.parse(Buffer.from(read("public/status/1").split(".")[1], "base64url")).status_list;
    await sync(people(5));
    await run(["status", "revoke", "p1"]);
    await run(["status", "suspend", "p2"]);
    await sync(people(4), "--force");
    const before = await listed();
    expect((await run(["store", "prune", "--json"])).json()).toMatchObject([{ dropped: 0 }]);
    passDays(400);
    expect((await run(["store", "prune", "--keep-for", "P60D", "--json"])).json()).toMatchObject([
      { dropped: 0 },
    ]);
    // The credential with the newest change stays.
    expect((await run(["store", "prune", "--json"])).json()).toMatchObject([{ dropped: 4 }]);
    expect((await contentsOf(store())).claimsmith_credentials).toHaveLength(1);
    expect(await listed()).toEqual(before);
    expect(keysOf(await sync(people(4)))).toEqual(["p2", "p3", "p4"]);
    expect((await run(["status", "show", "p1", "p2", "--json"])).json()).toMatchObject([
      { stopped: "revoked" },
      { status: "suspended" },
    ]);
  });

  test("drops nothing that is live by the machine's clock", async () => {
    const { run, sync, passDays } = await withHistory(newStore);
    passDays(200 * 365);
    await sync(people(2));
    passDays(400);
    expect((await run(["store", "prune", "--json"])).json()).toMatchObject([{ dropped: 0 }]);
  });

  test("keeps what tells a sync of a wallet, and what has ended a refresh token", async () => {
    let time = Date.parse("2021-03-01");
    const store = await newStore();
    const { sync, run, toWallet } = await operating(store, { now: () => new Date(time) });
    await toWallet("p1", "Name1");
    await sync(people(4));
    await sqlOn(
      store,
      "insert into claimsmith_grants (token_digest, type, record_key, last_change, expires_at) values ('t', 'EnrollmentCredential', 'p3', 0, 4000000000) returning type",
    );
    await sync(people(2).concat(people(4).slice(3)), "--force");
    await run(["status", "revoke", "p4"]);
    time += 400 * DAY * 1000;
    await run(["store", "prune"]);
    const left = await sqlOn(store, "select record_key from claimsmith_credentials order by record_key");
    expect(left.map((row) => row.record_key)).toEqual(["p1", "p3", "p4"]);
    expect(keysOf(await sync(people(2)))).toEqual(["p2"]);
  });
});
