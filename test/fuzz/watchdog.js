// A thread of its own, since no timer fires on a thread that is stuck in a loop. Each message names the input now
// being tried, or is null when there is none.
import { writeSync } from "node:fs";
import { parentPort } from "node:worker_threads";

const HANG_SECONDS = 30;

let timer = null;
parentPort.on("message", (input) => {
  clearTimeout(timer);
  if (input === null) return;
  timer = setTimeout(() => {
    writeSync(2, `No answer in ${HANG_SECONDS} seconds for ${input}\n`);
    process.kill(process.pid, "SIGKILL");
  }, HANG_SECONDS * 1000);
});
