/** The built product in a child process with little memory. One child serves a whole test file. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll } from "vitest";
import { createKey } from "../../src/index.ts";
import { folderWith } from "./files.ts";
import { ISSUER } from "./issuing.ts";
import { API_TOKEN, answerOf } from "./server.ts";

const HEAP_MEBIBYTES = 192;

let child = null;
afterAll(() => child?.kill());

/** Runs one of the jobs of capped-child.js. If the child dies, this job fails and the next gets a new child. */
export async function capped(job, input) {
  child ??= fork(new URL("capped-child.js", import.meta.url), {
    execArgv: [`--max-old-space-size=${HEAP_MEBIBYTES}`],
    serialization: "advanced",
  });
  const waiting = new AbortController();
  const died = once(child, "exit", waiting).then(([code, signal]) => {
    child = null;
    throw new Error(`The process ended with ${signal ?? code}, under a heap of ${HEAP_MEBIBYTES} MiB.`);
  });
  child.send({ job, input });
  const [answer] = await Promise.race([once(child, "message", waiting), died]).finally(() => waiting.abort());
  return answer;
}

/** A service in the child, which is called as that of `newService` is. It opens no socket. */
export async function cappedService() {
  const store = join(folderWith(), "store.db");
  const settings = { id: ISSUER, url: ISSUER, key: await createKey(), store, apiToken: API_TOKEN };
  async function request(address, init) {
    const sent = new Request(new URL(address, ISSUER), init);
    const { url, method, headers } = sent;
    const body = method === "GET" ? undefined : await sent.text();
    const { status, text } = await capped("request", { settings, url, method, headers: [...headers], body });
    return new Response(text, { status });
  }
  const headers = { authorization: `Bearer ${API_TOKEN}`, "content-type": "application/json" };
  const api = async (path, body) =>
    answerOf(
      await request(`/api${path}`, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) }),
    );
  return { request, api };
}
