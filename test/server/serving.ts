import { PassThrough, Readable } from "node:stream";
import { loadCommands } from "../../src/cli/command-list.ts";
import { runProgram } from "../../src/cli/program.ts";

/** Runs `serve` in this process, on a free port. `told` is what it said as it started. */
export async function serve(cwd, ...flags) {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const environment = { stdin: Readable.from([]), stdout, stderr, cwd, variables: {} };
  const ended = runProgram(["serve", "--port", "0", ...flags], environment, await loadCommands());
  const printed = await Promise.race([ended, new Promise((done) => stdout.once("data", done))]);
  const told = String(stderr.read());
  const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(printed) ?? [];
  if (address === undefined) throw new Error(told);
  return {
    address,
    told,
    stderr,
    stop() {
      process.emit("SIGINT");
      return ended;
    },
  };
}
