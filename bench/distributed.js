// What the coordinator of `issue --distribute` spends on a row, which bounds the rate however many workers sign.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import pg from "pg";
import { BIN, printTable, writeRegistry } from "./measure.js";
import { issue, SIGNING } from "./project.js";

const WORKERS = 2;

export async function distributed(cwd, { rows }) {
  const address = process.env.CLAIMSMITH_TEST_POSTGRES_URL;
  if (address === undefined)
    return console.log("\nNot measured: --distribute. Set CLAIMSMITH_TEST_POSTGRES_URL.");
  const schema = `bench_${process.pid}`;
  const store = new URL(address);
  store.searchParams.set("options", `-c search_path=${schema}`);
  const client = new pg.Client(address);
  await client.connect();
  await client.query(`create schema ${schema}`);
  const workers = Array.from({ length: WORKERS }, () =>
    spawn(process.execPath, [BIN, "worker", "--store", store.href, ...SIGNING], { cwd, stdio: "ignore" }),
  );
  const ended = workers.map((worker) => once(worker, "close"));
  try {
    writeRegistry(join(cwd, "rows.csv"), rows);
    const run = issue(cwd, "rows.csv", "out.jsonl", "--store", store.href, "--distribute");
    const size = await client.query(
      `select pg_total_relation_size('${schema}.claimsmith_credentials') as bytes`,
    );
    const each = (total) => (total / rows).toFixed(0);
    printTable(
      [`work, ${rows} rows`, "µs each", "coordinator's CPU, µs each", "ledger, bytes each"],
      [
        [
          `\`issue --distribute\`, ${WORKERS} workers and PostgreSQL on this machine`,
          each(run.seconds * 1e6),
          each(run.cpuMicroseconds),
          each(size.rows[0].bytes),
        ],
      ],
    );
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(ended);
    await client.query(`drop schema if exists ${schema}, ${schema}_jobs cascade`);
    await client.end();
  }
}
