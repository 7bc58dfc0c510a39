import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { expectExactlyLive, queryStore, sizeOf, until } from "../support/bulk.ts";
import { parseLines } from "../support/cli.ts";
import { ROOT } from "../support/files.ts";
import { csv, newProject, people, spawnCommand } from "../support/project.ts";
import { hasPostgres, newPostgresStore, onPostgres } from "../support/stores.ts";

const ISSUE = ["issue", "people.csv", "--credential", "EnrollmentCredential"];
const keysOf = (rows) => rows.map((row) => row.split(",")[0]);

describe("threads", () => {
  test("issue and verify keep the order of their input, and give what one thread gives", async () => {
    const { cwd, write } = await newProject();
    const rows = people(4000);
    write("people.csv", csv(rows));
    const issued = await spawnCommand([...ISSUE, "--workers", "3"], cwd).ended;
    expect(parseLines(issued.stdout).map(({ key }) => key)).toEqual(keysOf(rows));

    write("tokens.jsonl", issued.stdout.split("\n").with(3000, "garbled").join("\n"));
    await spawnCommand(["status", "revoke", "p3999"], cwd).ended;
    const verify = (workers) =>
      spawnCommand(["verify", "tokens.jsonl", "--json", "--workers", workers], cwd).ended;
    const [alone, together] = [await verify("1"), await verify("3")];
    expect([together.code, together.stderr]).toEqual([1, "4000 checked: 3998 valid, 2 refused.\n"]);
    expect(together.stdout === alone.stdout).toBe(true);
    expect(parseLines(together.stdout)[3500].claims.given_name).toBe("Name3501");
  });

  test("verify's threads share one reading of the trust file, which may be a pipe", async () => {
    const { cwd, write, issue } = await newProject({ store: "" });
    write("tokens.jsonl", (await issue(people(300))).stdout);
    const script = 'cat trust.yaml | "$0" "$1" verify tokens.jsonl --trust /dev/stdin --workers 2';
    const bin = join(ROOT, "dist/cli/bin.js");
    const { stderr } = spawnSync("sh", ["-c", script, process.execPath, bin], { cwd, encoding: "utf8" });
    expect(stderr).toBe("300 checked: 300 valid, 0 refused.\n");
  });

  test("--distribute needs PostgreSQL", async () => {
    const { issue } = await newProject();
    expect(await issue(people(1), "--distribute")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("postgres://"),
    });
  });
});

describe.skipIf(!hasPostgres)("many machines", () => {
  const started = [];
  afterEach(async () => {
    for (const { child } of started) child.kill("SIGKILL");
    await Promise.all(started.splice(0).map(({ ended }) => ended));
  });

  async function distributed(rows) {
    const store = await newPostgresStore();
    const project = await newProject({ store });
    project.write("people.csv", csv(rows));
    const start = (...args) => started[started.push(spawnCommand(args, project.cwd)) - 1];
    async function startWorker(...flags) {
      const worker = start("worker", ...flags);
      await new Promise((ready) => worker.child.stderr.once("data", ready));
      return worker;
    }
    const schema = /search_path=(\w+)/.exec(new URL(store).searchParams.get("options"))[1];
    const batches = () =>
      queryStore(store, (db) => db.selectFrom("claimsmith_batches").selectAll().execute());
    const jobs = () => onPostgres(`select * from ${schema}_jobs._private_jobs`);
    return {
      ...project,
      store,
      batches,
      jobs,
      startWorker,
      startIssue: () => start(...ISSUE, "--distribute", "--out", "out.jsonl"),
    };
  }

  test("three workers sign a registry in order, though one is killed with jobs in hand", async () => {
    const rows = people(12_000);
    const project = await distributed(rows);
    const doomed = await project.startWorker();
    const issuing = project.startIssue();
    // Frozen while it is the only worker, it is sure to be holding a job when it dies.
    await until(issuing, async () => {
      doomed.child.kill("SIGSTOP");
      const isHolding = (await project.jobs()).some((job) => job.locked_by !== null);
      doomed.child.kill(isHolding ? "SIGKILL" : "SIGCONT");
      if (!isHolding) await project.jobs();
      return isHolding;
    });
    const queued = JSON.stringify([await project.batches(), await project.jobs()]);
    expect(queued).toContain('"sealed"');
    for (const secret of ["Name1", "1990-01-01", JSON.parse(project.read("issuer-key.jwk")).d])
      expect(queued).not.toContain(secret);

    const others = await Promise.all([project.startWorker(), project.startWorker()]);
    expect(await issuing.ended).toMatchObject({ code: 0, stderr: expect.stringContaining("12000 issued") });
    await expectExactlyLive(project, project.store, project.read("out.jsonl"), keysOf(rows));
    expect(await project.batches()).toEqual([]);

    for (const { child } of others) child.kill("SIGTERM");
    expect((await Promise.all(others.map(({ ended }) => ended))).map(({ code }) => code)).toEqual([0, 0]);
  });

  test("workers with another key or model refuse the jobs, and the run says so", async () => {
    const project = await distributed(people(10));
    await project.run(["keys", "create", "--out", "other.jwk"]);
    await project.run(["init", "other"]);
    project.write("other/model/vocabularies/new.yaml", "{ id: new, values: [a] }");
    const workers = [
      await project.startWorker("--key", "other.jwk"),
      await project.startWorker("--model", "other/model"),
    ];
    expect(await project.startIssue().ended).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Every worker refuses"),
    });
    expect(sizeOf(join(project.cwd, "out.jsonl"))).toBe(0);
    expect(await project.batches()).toEqual([]);

    for (const { child } of workers) child.kill("SIGTERM");
    const logs = (await Promise.all(workers.map(({ ended }) => ended))).map(({ stderr }) => stderr);
    expect(logs).toEqual([expect.stringContaining("another key"), expect.stringContaining("another model")]);
  });
});
