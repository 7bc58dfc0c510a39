import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { until } from "../support/bulk.ts";
import { parseLines } from "../support/cli.ts";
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
import { csv, spawnCommand } from "../support/project.ts";
import { hasPostgres, onPostgres } from "../support/stores.ts";

/** Each part has several batches, so that a crash can fall inside one. */
const [ROWS, PART_ROWS] = [7500, "2500"];

describe.skipIf(!hasPostgres)("a distributed run equals a local one", () => {
  const started = [];
  afterEach(async () => {
    for (const { child } of started) child.kill("SIGKILL");
    await Promise.all(started.splice(0).map(({ ended }) => ended));
  });

  async function setUp(seed) {
    const twins = await twinProjects();
    const { spread, local, store } = twins;
    const random = randomFrom(seed);
    const start = (...args) => started[started.push(spawnCommand(args, spread.cwd)) - 1];
    const workers = [];
    let rows = messyRows(random, ROWS);
    const save = () => twins.write("people.csv", csv(rows.map((row) => row.join())));
    save();
    const args = (command) => [command, "people.csv", ...TYPE, ...(command === "sync" ? ["--force"] : [])];
    const only = (project, folder, end) =>
      join(
        folder,
        readdirSync(join(project.cwd, folder)).find((name) => name.endsWith(end)),
      );
    return {
      ...twins,
      workers,
      async startWorkers(count) {
        for (let added = 0; added < count; added++) {
          const worker = start("worker");
          await new Promise((ready) => worker.child.stderr.once("data", ready));
          workers.push(worker);
        }
      },
      changeRows() {
        rows = changed(random, rows, { oneIn: 2, tag: "new" });
        save();
      },
      startRun: (command, ...flags) =>
        start(...args(command), "--distribute", "--part-rows", PART_ROWS, "--out-dir", command, ...flags),
      /** Kills the processes at a moment when a part has recorded some credentials, and is not finished. */
      async killMidPart(running, command, victims) {
        const midPart = `select 1 from claimsmith_runs as part where parent_id is not null and finished_at is null
          and is_sync = ${Number(command === "sync")} and exists (select 1 from claimsmith_credentials where run_id = part.id)`;
        const isMidPart = async () => (await onPostgres(midPart, store)).length > 0;
        await until(running, async () => {
          if (!(await isMidPart())) return false;
          for (const { child } of victims) child.kill("SIGSTOP");
          const isTime = await isMidPart();
          for (const { child } of victims) child.kill(isTime ? "SIGKILL" : "SIGCONT");
          return isTime;
        });
        expect((await Promise.all(victims.map(({ ended }) => ended))).map(({ signal }) => signal)).toEqual(
          victims.map(() => "SIGKILL"),
        );
      },
      folderOf: (command) => join(spread.cwd, command === "sync" ? only(spread, "sync", "Z") : "issue"),
      async runLocally(command) {
        const result = await local.run([
          ...args(command),
          command === "sync" ? "--out-dir" : "--out",
          command,
        ]);
        return {
          ...result,
          lines: parseLines(local.read(command === "sync" ? only(local, "sync", ".jsonl") : "issue")),
        };
      },
    };
  }

  test("with three workers, of which one is killed inside a part", async () => {
    const project = await setUp(3);
    for (const command of ["issue", "sync"]) {
      if (command === "sync") project.changeRows();
      // While it is the only worker, the unfinished part is sure to be its own.
      await project.startWorkers(1);
      const running = project.startRun(command);
      await project.killMidPart(running, command, project.workers.splice(0));
      await project.startWorkers(2);
      const alone = await project.runLocally(command);
      const together = await running.ended;
      expect(together.stderr).toContain("A worker has stopped answering");
      expect(verdictsIn(together)).toEqual(verdictsIn(alone));
      await project.expectSameOutcome(alone.lines, linesInFolder(project.folderOf(command)));
      for (const { child, ended } of project.workers.splice(0)) {
        child.kill("SIGTERM");
        expect((await ended).code).toBe(0);
      }
    }
  }, 400_000);

  test("when the coordinator is killed and resumed, while its workers go on or die with it", async () => {
    const project = await setUp(4);
    await project.startWorkers(3);
    for (const command of ["issue", "sync"]) {
      if (command === "sync") project.changeRows();
      const running = project.startRun(command);
      const dying = command === "sync" ? project.workers.splice(0) : [];
      await project.killMidPart(running, command, [running, ...dying]);
      expect(readdirSync(project.folderOf(command))).toContain("UNFINISHED");
      if (command === "issue")
        expect((await project.startRun(command).ended).stderr).toContain("with --resume");
      await project.startWorkers(dying.length);
      const together = await project.startRun(command, "--resume").ended;
      const alone = await project.runLocally(command);
      // A resumed sync counts what it found done as unchanged.
      const comparable = (result) =>
        verdictsIn({
          ...result,
          stderr:
            command === "sync"
              ? result.stderr.replace(/\d+ issued.* unchanged|\d+ credentials/g, "")
              : result.stderr,
        });
      expect(comparable(together)).toEqual(comparable(alone));
      await project.expectSameOutcome(alone.lines, linesInFolder(project.folderOf(command)));
    }
  }, 400_000);

  test("when a new sync follows a killed coordinator, whose workers are still at it", async () => {
    const project = await setUp(5);
    await project.startWorkers(2);
    const running = project.startRun("issue");
    await project.killMidPart(running, "issue", [running]);
    const { stdout, stderr } = await project.spread.run(["sync", "people.csv", ...TYPE, "--force"]);
    expect(stderr).toMatch(/Run 1 did not finish .*issue\. The whole lines there count as delivered/);
    for (const { child } of project.workers) child.kill("SIGTERM");
    await Promise.all(project.workers.map(({ ended }) => ended));

    const live = await liveIn(project.store);
    const { lines } = await project.runLocally("issue");
    expect(live.map(({ record_key: key }) => key).sort()).toEqual(lines.map(({ key }) => key).sort());
    const parts = readdirSync(project.folderOf("issue")).filter((name) => name.startsWith("part-"));
    const written = [stdout, ...parts.map((name) => project.spread.read(`issue/${name}`))].flatMap(
      parseLines,
    );
    const entries = new Set(written.map(entryOf));
    expect(live.filter(({ entry }) => !entries.has(entry))).toEqual([]);
  }, 400_000);
});
