/** The built product in a child process with little memory. One child serves a whole test file. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { afterAll } from "vitest";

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
