import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { openSync, readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { BIN, printTable, times, writeRegistry } from "./measure.js";
import { issue, removeStore, SIGNING, verify } from "./project.js";

const CONNECTIONS = 16;
const TOKENS = 10_000;

/** Whether the service said that the credential is valid. */
function isAccepted(url, options, body) {
  return new Promise((done) => {
    const sent = request(url, options, (response) => {
      let text = "";
      response.on("data", (chunk) => {
        text += chunk;
      });
      response.on("end", () => done(response.statusCode === 200 && text.startsWith('{"valid":true')));
    });
    sent.on("error", () => done(false)).end(body);
  });
}

async function load(address, token, bodies, seconds) {
  const agent = new Agent({ keepAlive: true });
  const options = {
    method: "POST",
    agent,
    headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
  };
  const url = new URL("/api/verify", address);
  const counts = { sent: 0, errors: 0 };
  const deadline = performance.now() + seconds * 1000;
  const client = async () => {
    while (performance.now() < deadline) {
      if (!(await isAccepted(url, options, bodies[counts.sent++ % bodies.length]))) counts.errors += 1;
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  agent.destroy();
  return counts;
}

export async function service(cwd, { rows, seconds }) {
  writeRegistry(join(cwd, "rows.csv"), rows);
  issue(cwd, "rows.csv", "plain.jsonl", "--keep-codes");
  const lines = readFileSync(join(cwd, "plain.jsonl"), "utf8").split("\n", Math.min(rows, TOKENS));
  const bodies = lines.map((line) => JSON.stringify({ presentation: JSON.parse(line).credential }));
  const workerRate = rows / verify(cwd, "plain.jsonl", "--workers", "1").seconds;

  removeStore(cwd);
  const token = randomUUID();
  const args = [
    BIN,
    "serve",
    "--port",
    "0",
    "--store",
    "store.db",
    "--system",
    "openimis",
    "--json",
    ...SIGNING,
  ];
  const stdio = ["ignore", "pipe", openSync(join(cwd, "service.log"), "w")];
  const server = spawn(process.execPath, args, {
    cwd,
    stdio,
    env: { ...process.env, CLAIMSMITH_API_TOKEN: token },
  });
  const ended = once(server, "close");
  try {
    const [line] = await Promise.race([once(server.stdout, "data"), ended]);
    const { sent, errors } = await load(JSON.parse(line).address, token, bodies, seconds);
    const rate = sent / seconds;
    printTable(
      ["work", "a second", "errors", "rate", "target"],
      [
        [
          `\`POST /api/verify\`, ${CONNECTIONS} connections, ${seconds} s`,
          rate.toFixed(0),
          errors,
          `${times(rate / workerRate)} one \`verify\` worker`,
          "0.5 ×",
        ],
      ],
    );
  } finally {
    server.kill();
    await ended;
  }
}
