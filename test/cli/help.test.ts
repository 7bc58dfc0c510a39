import { expect, test } from "vitest";
import { loadCommands } from "../../src/cli/command-list.ts";
import { Context } from "../../src/cli/context.ts";
import { createProgram } from "../../src/cli/program.ts";
import { cli } from "../support/cli.ts";
import { ROOT } from "../support/files.ts";

const pathsUnder = (command, path) => [
  path,
  ...command.commands.flatMap((child) => pathsUnder(child, [...path, child.name()])),
];

test.each(
  pathsUnder(createProgram(new Context({}), await loadCommands()), []).map((path) => [path.join(" "), path]),
)("claimsmith %s --help has an example", async (name, path) => {
  const { code, stdout } = await cli([...path, "--help"], { cwd: ROOT });
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`Examples?:\\n.*claimsmith ${name}`));
});

test("an unknown command exits 2 with a suggestion", async () => {
  expect(await cli(["isue"], { cwd: ROOT })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Did you mean issue?"),
  });
});
