// What a distributed run costs in all, and how much of it only the coordinator can do. It reads /proc, so it needs Linux.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { BIN, printTable, remove, timeCommand, times, writeRegistry } from "./measure.js";
import { issue, READING, removeStore, SIGNING } from "./project.js";

const WORKERS = 2;
const TICKS_A_SECOND = 100;

/** The fields of proc(5) from the third on. */
function statusOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ")
      .map(Number);
  } catch {
    return [];
  }
}

/** Of a process and its children, whether they have ended or not. */
function cpuSecondsUnder(pid) {
  const children = readdirSync("/proc").filter((other) => statusOf(other)[1] === pid);
  const ticks = [pid, ...children].flatMap((member) => statusOf(member).slice(11, 15));
  return ticks.reduce((sum, count) => sum + count, 0) / TICKS_A_SECOND;
}

/** Times the coordinator, and adds the processor time that the workers and the database spent meanwhile. */
async function timeDistributed(cwd, args, store, serverPid) {
  const before = cpuSecondsUnder(serverPid);
  const workers = Array.from({ length: WORKERS }, () =>
    spawn(process.execPath, [BIN, "worker", "--store", store, ...SIGNING], { cwd, stdio: "ignore" }),
  );
  const ended = workers.map((worker) => once(worker, "close"));
  try {
    const run = timeCommand(cwd, [
      ...args,
      ...READING,
      ...SIGNING,
      "--store",
      store,
      "--distribute",
      "--out-dir",
      "parts",
    ]);
    const inWorkers = workers.reduce((sum, { pid }) => sum + cpuSecondsUnder(pid), 0);
    return { ...run, inWorkers, inDatabase: cpuSecondsUnder(serverPid) - before };
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(ended);
    remove(cwd, "parts");
  }
}

function cellsOf(title, local, { seconds, cpuMicroseconds, inWorkers, inDatabase }) {
  const [whole, coordinator] = [local.cpuMicroseconds / 1e6, cpuMicroseconds / 1e6];
  const spent = [whole, seconds, coordinator, inWorkers, inDatabase].map((time) => `${time.toFixed(1)} s`);
  const share = `${((coordinator / whole) * 100).toFixed(1)}%`;
  return [title, ...spent, share, times((coordinator + inWorkers + inDatabase) / whole)];
}

/** Ten times `--rows`, against the same work on one thread with a SQLite store. */
export async function distributed(cwd, settings) {
  const address = process.env.CLAIMSMITH_TEST_POSTGRES_URL;
  if (address === undefined || !existsSync("/proc/self/stat"))
    return console.log("\nNot measured: --distribute. It needs Linux, and CLAIMSMITH_TEST_POSTGRES_URL.");
  const [rows, schema] = [settings.rows * 10, `bench_${process.pid}`];
  const store = new URL(address);
  store.searchParams.set("options", `-c search_path=${schema}`);
  const client = new pg.Client(address);
  await client.connect();
  await client.query(`create schema ${schema}`);
  try {
    const backend = (await client.query("select pg_backend_pid() as pid")).rows[0].pid;
    const serverPid = statusOf(backend)[1];
    if (serverPid === undefined)
      return console.log("\nNot measured: --distribute. PostgreSQL must be on this machine.");
    writeRegistry(join(cwd, "rows.csv"), rows);
    removeStore(cwd);
    const alone = ["--store", "store.db", "--workers", "1"];
    const issued = issue(cwd, "rows.csv", "out.jsonl", ...alone);
    remove(cwd, "out.jsonl");
    const spread = await timeDistributed(cwd, ["issue", "rows.csv"], store.href, serverPid);
    const synced = timeCommand(cwd, ["sync", "rows.csv", ...READING, ...SIGNING, ...alone]);
    const spreadSync = await timeDistributed(cwd, ["sync", "rows.csv"], store.href, serverPid);
    printTable(
      [
        ...[
          `${rows} rows, ${WORKERS} workers`,
          "a local run's CPU",
          "time",
          "coordinator's CPU",
          "workers' CPU",
          "PostgreSQL's CPU",
        ],
        ...["coordinator against local", "all CPU against local"],
      ],
      [cellsOf("`issue`", issued, spread), cellsOf("`sync`, nothing changed", synced, spreadSync)],
    );
    const size = await client.query(
      `select pg_total_relation_size('${schema}.claimsmith_credentials') as bytes`,
    );
    console.log(`\nThe store takes ${(size.rows[0].bytes / rows).toFixed(0)} bytes a row in PostgreSQL.`);
  } finally {
    await client.query(`drop schema if exists ${schema}, ${schema}_jobs cascade`);
    await client.end();
  }
}
