import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { openKeyring } from "../../src/crypto/keyring.ts";
import { work } from "../../src/issuer/distribute/worker.ts";
import { loadModel } from "../../src/vocab/load/load-model.ts";
import { queryStore } from "../support/bulk.ts";
import { cli, parseLines } from "../support/cli.ts";
import { SERVER_URLS, tableWith } from "../support/databases.ts";
import {
  changed,
  entryOf,
  linesInFolder,
  liveIn,
  messyRows,
  randomFrom,
  TYPE,
  twinProjects,
  verdictsIn,
} from "../support/distributed.ts";
import { csv, newProject, people } from "../support/project.ts";
import { hasPostgres, onPostgres } from "../support/stores.ts";

const IN_PARTS = ["--distribute", "--part-rows", "40"];
const text = (rows) => csv(rows.map((row) => row.join()));

test.each([
  [["issue", "a.csv", ...TYPE, "--out-dir", "out"], "--out-dir is for a run with --distribute"],
  [["issue", "a.csv", ...TYPE, "--part-rows", "5"], "--part-rows needs --distribute and --out-dir"],
  [["issue", "a.csv", ...TYPE, "--distribute", "--out-dir", "out"], "needs a postgres:// store"],
  [["sync", "a.csv", ...TYPE, "--out-dir", "out", "--resume"], "does not go with --resume"],
])("%j is refused", async (args, message) => {
  expect(await (await newProject()).run(args)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

describe.skipIf(!hasPostgres)("a run whose workers take whole parts", () => {
  const stops = [];
  afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

  async function twinsWithWorkers(count = 3, variables = {}) {
    const twins = await twinProjects();
    const { spread, local, store } = twins;
    const keyring = await openKeyring(JSON.parse(spread.read("issuer-key.jwk")));
    const model = await loadModel(join(spread.cwd, "model"));
    const log = [];
    for (let started = 0; started < count; started++) {
      await new Promise((ready, failed) => {
        const tell = (message) => ready(log.push(message));
        const asked = new AbortController();
        const stopped = once(asked.signal, "abort");
        const working = work({ store: { address: store }, model, keyring, variables, tell }, stopped).catch(
          failed,
        );
        stops.push(() => Promise.all([asked.abort(), working]));
      });
    }
    let runs = 0;
    /** Runs the command both ways, holds the two to each other, and gives the distributed one's result. */
    async function compare(command, source, ...flags) {
      const out = `out${++runs}`;
      const args = [command, source, ...TYPE, ...flags];
      const alone = await local.run([...args, command === "sync" ? "--out-dir" : "--out", out]);
      const together = await spread.run([...args, ...IN_PARTS, "--out-dir", out]);
      expect(verdictsIn(together)).toEqual(verdictsIn(alone));
      // A plan lists those who are gone in the order of issue, which among workers is by chance.
      expect(together.stdout.split("\n").sort()).toEqual(alone.stdout.split("\n").sort());
      const written = (project, suffix) => {
        const folder = join(project.cwd, out);
        const name = existsSync(folder) && readdirSync(folder).find((file) => file.endsWith(suffix));
        return name ? join(out, name) : undefined;
      };
      const [file, folder] =
        command === "sync" ? [written(local, ".jsonl"), written(spread, "Z")] : [out, out];
      const isWritten = file !== undefined && existsSync(join(local.cwd, file));
      expect(folder !== undefined && existsSync(join(spread.cwd, folder))).toBe(isWritten);
      const lines = isWritten ? linesInFolder(join(spread.cwd, folder)) : [];
      const rejects = command === "sync" && written(local, ".csv");
      if (rejects) expect(spread.read(written(spread, ".csv"))).toBe(local.read(rejects));
      if (!flags.includes("wallet"))
        await twins.expectSameOutcome(isWritten ? parseLines(local.read(file)) : [], lines);
      return { ...together, lines };
    }
    return { ...twins, compare, log };
  }

  test.each([1, 2])("issues and syncs as a local run does (seed %i)", async (seed) => {
    const random = randomFrom(seed);
    const twins = await twinsWithWorkers();
    let rows = messyRows(random, 300);
    twins.write("people.csv", text(rows));
    const first = await twins.compare(seed === 1 ? "issue" : "sync", "people.csv");
    expect(first.lines.length).toBeGreaterThan(250);
    expect(first.stderr).toMatch(seed === 1 ? /row 3.*also the key of row 300/ : /refused/);

    for (const tag of ["a", "b"]) {
      for (const action of ["revoke", "suspend"])
        await twins.run(["status", action, rows[5 + random(200)][0]]);
      rows = changed(random, rows, { oneIn: 20, tag });
      twins.write("people.csv", text(rows));
      await twins.compare("sync", "people.csv", "--dry-run");
      expect((await twins.compare("sync", "people.csv", "--force")).stderr).toMatch(
        /[1-9]\d* reissued.*are gone/,
      );
    }
    expect((await twins.compare("sync", "people.csv")).lines).toEqual([]);
    expect((await twins.compare("issue", "people.csv")).stderr).toMatch(
      /record_stopped[\s\S]*already had a live/,
    );
    await twins.compare("sync", "people.csv", "--drop-duplicates", "--force");
    expect(twins.log.join()).not.toMatch(/Name\d|p\d/);
  });

  test("the guards of a sync judge the whole source, though no one part would alarm them", async () => {
    const twins = await twinsWithWorkers();
    const rows = people(400);
    const attempt = async (source, ...flags) => {
      twins.write("people.csv", source);
      return (await twins.compare("sync", "people.csv", ...flags)).stderr;
    };
    await attempt(csv(rows));
    expect(await attempt(csv(rows.filter((_, index) => index % 8 > 0)))).toContain("too_many_withdrawals");
    expect(
      await attempt(csv(rows.map((row, index) => (index % 8 ? row : row.replace("Name", "New"))))),
    ).toContain("too_much_change");
    expect(await attempt(`${csv(rows.slice(0, 390))}p391,"Name`)).toContain("row 392: a quote");
    expect(await attempt(`${csv(rows.slice(0, 390))}p391,Name,1990-01-01,active,more\n`)).toContain(
      "seems cut off",
    );
    expect(await attempt(csv(rows.slice(0, 390)).replace(/ve\n$/, ""))).toContain(
      "Row 391 has no sure key or may be cut off",
    );
    expect(await attempt(csv(rows.slice(0, 395).with(200, ",Nobody,1990-01-01,active")))).toContain(
      "0 credentials revoked",
    );
    expect(await attempt(csv(rows.with(399, "p400,X,never,active")), "--strict")).toContain(
      "Nothing was changed",
    );
  });

  test("scopes, --reissue, --redo, --keys, --strict and offers work through the parts", async () => {
    const twins = await twinsWithWorkers();
    twins.write("north.csv", csv(people(100, "n")));
    twins.write("south.csv", csv([...people(100, "s"), "n7,Name7,1990-01-01,active"]));
    twins.write("keys.txt", "n3\nn90\nabsent\n");
    await twins.compare("issue", "north.csv", "--scope", "north", "--strict");
    await twins.compare("sync", "south.csv", "--scope", "south");
    expect(
      (await twins.compare("sync", "north.csv", "--scope", "north", "--reissue", "keys.txt")).lines,
    ).toHaveLength(2);
    expect(
      (await twins.compare("sync", "north.csv", "--scope", "north", "--redo", "1", "--force")).lines,
    ).toHaveLength(98);
    expect((await twins.compare("issue", "north.csv", "--keys", "keys.txt")).lines).toHaveLength(2);
    twins.write("west.csv", csv(people(90, "w")));
    const { lines } = await twins.compare("sync", "west.csv", "--scope", "west", "--delivery", "wallet");
    expect(new Set(lines.map(({ offer_uri }) => offer_uri)).size).toBe(90);

    const [alone, together] = await twins.run(["runs", "--json"]);
    const summary = (result) =>
      result.json().map(({ command, issued, finished }) => [command, issued, finished]);
    expect(summary(together)).toEqual(summary(alone));
    const trails = await twins.run(["audit", "--record", "n90", "--json"]);
    const actions = trails.map((trail) => trail.json().map(({ action, actor }) => [action, actor]));
    expect(actions[1]).toEqual(actions[0]);
    expect(actions[0].length).toBeGreaterThan(3);
  });

  test("a PostgreSQL table is a source too", async () => {
    const twins = await twinsWithWorkers();
    const values = people(150).map((row) => `'${row.replaceAll(",", "','")}'`);
    const columns = "id text primary key, given_name text, date_of_birth text, enrollment_status text";
    const table = await tableWith(SERVER_URLS.postgres, columns, values.sort());
    twins.write("table.yaml", `table: ${table}\n`);
    await twins.compare("issue", SERVER_URLS.postgres, "--mapping", "table.yaml");
    await onPostgres(`delete from ${table} where id = 'p77'`);
    expect((await twins.compare("sync", SERVER_URLS.postgres, "--mapping", "table.yaml")).stderr).toContain(
      "1 of them for records that are gone",
    );
  });

  test("each part's entries are spread over the whole list, so an entry does not tell its part", async () => {
    const twins = await twinsWithWorkers();
    twins.write("people.csv", csv(people(400)));
    const { lines } = await twins.compare("issue", "people.csv");
    expect(new Set(await twins.spread.verdicts(lines))).toEqual(new Set(["valid"]));
    for (const part of [lines.slice(0, 40), lines.slice(-40)])
      expect(new Set(part.map((line) => entryOf(line) >> 17)).size).toBeGreaterThan(4);
  });

  test("a folder is never written over, and a resume mends one that has lost lines", async () => {
    const { spread, store } = await twinsWithWorkers(1);
    spread.write("people.csv", csv(people(100)));
    const issue = (...flags) =>
      spread.run(["issue", "people.csv", ...TYPE, ...IN_PARTS, "--out-dir", "out", ...flags]);
    mkdirSync(join(spread.cwd, "out"));
    spread.write("out/mine.txt", "mine");
    expect((await issue()).stderr).toContain("the folder is not empty");
    expect((await issue("--resume")).stderr).toContain("knows of no run that wrote out");
    rmSync(join(spread.cwd, "out/mine.txt"));
    expect((await issue("--resume")).code).toBe(0);

    spread.write("out/part-00002.jsonl", spread.read("out/part-00002.jsonl").slice(0, -5000));
    expect((await issue("--resume")).stderr).toContain("100 issued");
    const entries = linesInFolder(join(spread.cwd, "out")).map(entryOf);
    expect((await liveIn(store)).map(({ entry }) => entry).sort()).toEqual(entries.sort());
    expect(entries).toHaveLength(100);

    rmSync(join(spread.cwd, "out/part-00001.jsonl"));
    const left = readdirSync(join(spread.cwd, "out"));
    expect((await issue("--resume")).stderr).toMatch(/cannot_resume.*part-00001.jsonl is gone/);
    expect(readdirSync(join(spread.cwd, "out"))).toEqual(left);
    spread.write("out/part-00001.jsonl", "");
    expect((await issue("--resume")).stderr).toMatch(/cannot_resume.*no longer holds/);
    spread.write("people.csv", csv(people(101)));
    expect((await issue("--resume")).stderr).toMatch(/cannot_resume.*has changed/);
    expect(await liveIn(store)).toHaveLength(100);
    expect(
      await queryStore(store, (db) => db.selectFrom("claimsmith_batches").selectAll().execute()),
    ).toEqual([]);
  });

  test("workers go on when another store in their database makes its own queue", async () => {
    const twins = await twinsWithWorkers(1);
    await twinsWithWorkers(1);
    twins.write("people.csv", csv(people(50)));
    expect((await twins.compare("issue", "people.csv")).lines).toHaveLength(50);
    expect(process.exitCode).toBeUndefined();
  });

  test("PostgreSQL expects one row for each record key in a ledger that has just grown", async () => {
    const { spread, store } = await twinProjects();
    await spread.issue(people(1));
    await spread.issue(people(1));
    await onPostgres(
      `insert into claimsmith_credentials (id, list_id, entry, record_key, type, issued_at, kid, fingerprint, status, suspended)
       select n, 1, n, 'r' || n, 'T', 0, '', '', 0, 0 from generate_series(5000, 105000) as n`,
      store,
    );
    const keys = Array.from({ length: 200 }, (_, index) => `'r${index * 500}'`);
    const plan = await onPostgres(
      `explain select * from claimsmith_credentials where record_key in (${keys})`,
      store,
    );
    // With no sample it expects most of the table, and so reads all of it however large it is.
    expect(plan[0]["QUERY PLAN"]).toContain("rows=200 ");
  });

  test("store forget erases what a dead coordinator left in the queue", async () => {
    const { spread, store } = await twinProjects();
    await spread.issue(people(1));
    await onPostgres(
      `insert into claimsmith_batches (id, run_id, kid, model_digest, sealed, state, touched_at)
       values ('dead', 0, '', '', 'rows', 'answered', 1), ('alive', 0, '', '', 'rows', 'waiting', extract(epoch from now()))`,
      store,
    );
    await spread.run(["status", "revoke", "p1"]);
    expect((await spread.run(["store", "forget", "p1"])).code).toBe(0);
    expect(await onPostgres("select id from claimsmith_batches", store)).toEqual([{ id: "alive" }]);
  });

  test("a worker that can't open the source says so, and nothing is signed", async () => {
    const { spread, store } = await twinsWithWorkers(1);
    spread.write("people.csv", csv(people(100)));
    const args = ["issue", "env:PEOPLE", ...TYPE, ...IN_PARTS, "--out-dir", "out"];
    const { code, stderr } = await cli(args, { cwd: spread.cwd, variables: { PEOPLE: "people.csv" } });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/On the worker at .*PEOPLE is not set/)]);
    expect([await liveIn(store), existsSync(join(spread.cwd, "out"))]).toEqual([[], false]);
    expect((await spread.run(args.with(1, "-"))).stderr).toContain("can't read standard input");
  });
});
