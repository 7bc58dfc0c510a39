import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Store } from "../../src/store/store.ts";
import { expectExactlyLive, queryStore } from "../support/bulk.ts";
import { parseLines } from "../support/cli.ts";
import { csv, newProject, people } from "../support/project.ts";
import { hasPostgres, newPostgresStore, onBothStores } from "../support/stores.ts";

const ISSUE = ["issue", "people.csv", "--credential", "EnrollmentCredential", "--out", "out.jsonl"];
const KEYS = ["p1", "p2", "p3", "p4"];

afterEach(() => vi.restoreAllMocks());

async function projectOn(address) {
  const store = address ?? join((await newProject()).cwd, "store.db");
  const project = await newProject({ store });
  project.write("people.csv", csv(people(KEYS.length)));
  return {
    ...project,
    store,
    issue: (...more) => project.run([...ISSUE, ...more]),
    expectWhole: () => expectExactlyLive(project, store, project.read("out.jsonl"), KEYS),
    statuses: () =>
      queryStore(store, async (db) =>
        (await db.selectFrom("claimsmith_credentials").select("status").execute()).map((row) => row.status),
      ),
  };
}

/** Runs `event` once, when a run has recorded credentials and has not yet written them out. */
function onceRecorded(event) {
  const { write } = Store.prototype;
  const spy = vi.spyOn(Store.prototype, "write").mockImplementation(async function (work) {
    const result = await write.call(this, work);
    if (await this.read((db) => db.selectFrom("claimsmith_credentials").select("id").executeTakeFirst())) {
      spy.mockRestore();
      await event();
    }
    return result;
  });
}

describe("--resume leaves alone a finished run whose output", () => {
  test.each([
    ["was emptied", ({ write }) => write("out.jsonl", "")],
    ["was replaced by a note with no line end", ({ write }) => write("out.jsonl", "sent on Monday")],
    ["had such a note added", ({ cwd }) => appendFileSync(join(cwd, "out.jsonl"), "sent on Monday")],
  ])("%s", async (_name, change) => {
    const project = await projectOn();
    await project.issue();
    change(project);
    const before = project.read("out.jsonl");
    expect(await project.issue("--resume")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot_resume"),
    });
    expect([project.read("out.jsonl"), await project.statuses()]).toEqual([before, [0, 0, 0, 0]]);
  });

  test("is also named by --rejects", async () => {
    const project = await projectOn();
    await project.issue();
    expect((await project.issue("--resume", "--rejects", "out.jsonl")).stderr).toContain("the same file");
    expect(existsSync(join(project.cwd, "out.1.jsonl"))).toBe(false);
    await project.expectWhole();
  });
});

test.each(['{"ke', '{"key":"p5","cre\0\0\0', "\0\0\0"])("--resume drops the cut line %j", async (cut) => {
  const project = await projectOn();
  await project.issue();
  appendFileSync(join(project.cwd, "out.jsonl"), cut);
  expect((await project.issue("--resume")).code).toBe(0);
  await project.expectWhole();
});

onBothStores("between recording and writing out", (newStore) => {
  test("a run that another process resumes stops, and writes nothing over the new lines", async () => {
    const project = await projectOn(await newStore());
    onceRecorded(() => project.issue("--resume"));
    const first = await project.issue();
    await project.expectWhole();
    expect(first).toMatchObject({ code: 2, stderr: expect.stringContaining("run_taken_over") });
  });

  test("a run fails: what is revoked or suspended before it is resumed stays so", async () => {
    const project = await projectOn(await newStore());
    onceRecorded(() => Promise.reject(new Error("stopped")));
    await project.issue();
    await project.run(["status", "revoke", "p2"]);
    await project.run(["status", "suspend", "p3"]);
    expect((await project.issue("--resume")).code).toBe(0);
    const lines = parseLines(project.read("out.jsonl"));
    expect(await project.verdicts(lines)).toEqual(["valid", "revoked", "suspended", "valid"]);
  });
});

onBothStores("after a sync", (newStore) => {
  const TO_STDOUT = ISSUE.slice(0, -2);
  const SYNC = ["sync", ...TO_STDOUT.slice(1)];
  const REFUSED = { code: 2, stdout: "", stderr: expect.stringMatching(/cannot_resume.*a sync/) };

  test.each([
    ["an issue to a file", ISSUE],
    ["an issue to standard output", TO_STDOUT],
    ["a sync to a file", [...SYNC, "--out", "out.jsonl"]],
  ])("%s that was cut short is not resumed", async (_name, command) => {
    const project = await projectOn(await newStore());
    onceRecorded(() => Promise.reject(new Error("stopped")));
    await project.run(command);
    const { stdout } = await project.run(SYNC);
    expect(await project.run([...command, "--resume"])).toMatchObject(REFUSED);
    await expectExactlyLive(project, project.store, stdout, KEYS);
  });

  test("a finished issue has nothing more to do, unless its file has lost lines", async () => {
    const project = await projectOn(await newStore());
    await project.issue();
    await project.run(SYNC);
    expect((await project.issue("--resume")).code).toBe(0);
    await project.expectWhole();
    project.write("out.jsonl", project.read("out.jsonl").replace(/.*\n$/, ""));
    expect(await project.issue("--resume")).toMatchObject(REFUSED);
  });

  test("that was a dry run or of another type, an issue is still resumed", async () => {
    const project = await projectOn(await newStore());
    onceRecorded(() => Promise.reject(new Error("stopped")));
    await project.issue();
    await project.run([...SYNC, "--dry-run"]);
    const others = (await project.run(SYNC.with(-1, "IdentityCredential"))).json();
    expect((await project.issue("--resume")).code).toBe(0);
    await expectExactlyLive(project, project.store, project.read("out.jsonl"), KEYS, others);
  });
});

test.skipIf(!hasPostgres)(
  "a distributed run whose batch was erased as abandoned ends, and says so",
  async () => {
    const project = await projectOn(await newPostgresStore());
    await project.run(["issue", "-", "--credential", "EnrollmentCredential"], csv(people(1, "q")));
    const issuing = project.issue("--distribute");
    const erase = (db) => db.deleteFrom("claimsmith_batches").returning("id").execute();
    while ((await queryStore(project.store, erase)).length === 0) await setTimeout(20);

    // The clock runs a hundred times as fast, so that the run's patience ends at once.
    const now = performance.now.bind(performance);
    const start = now();
    vi.spyOn(performance, "now").mockImplementation(() => start + (now() - start) * 100);
    expect(await issuing).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/worker_failed.*erased.*--resume/),
    });
  },
);
