import { Readable, Writable } from "node:stream";
import { loadCommands } from "../../src/cli/command-list.ts";
import { runProgram } from "../../src/cli/program.ts";

const COMMANDS = await loadCommands();

function capture(isTTY = false) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });
  return { stream: Object.assign(stream, { isTTY }), text: () => Buffer.concat(chunks).toString() };
}

export const parseLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Runs a command line in this process. */
export async function cli(args, { cwd, stdin = "", variables = {}, terminal = false, commands = COMMANDS }) {
  const [stdout, stderr] = [capture(), capture(terminal)];
  const code = await runProgram(
    args,
    {
      stdin: Readable.from([Buffer.from(stdin)]),
      stdout: stdout.stream,
      stderr: stderr.stream,
      cwd,
      variables,
    },
    commands,
  );
  return { code, stdout: stdout.text(), stderr: stderr.text(), json: () => parseLines(stdout.text()) };
}
