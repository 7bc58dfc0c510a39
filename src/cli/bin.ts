#!/usr/bin/env node
import { loadCommands } from "./command-list.ts";
import { runProgram } from "./program.ts";

// A failed write is reported through its callback; unheard, the event would crash the process.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

process.exitCode = await runProgram(
  process.argv.slice(2),
  {
    get stdin() {
      return process.stdin;
    },
    stdout: process.stdout,
    stderr: process.stderr,
    cwd: process.cwd(),
    variables: process.env,
  },
  await loadCommands(process.argv[2]),
);
