import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCommands } from "../src/cli/command-list.ts";
import { Context } from "../src/cli/context.ts";
import { createProgram } from "../src/cli/program.ts";
import { createApp } from "../src/server/app.ts";
import { openCore } from "../src/server/core.ts";
import { ROOT } from "./support/files.ts";
import { newService } from "./support/server.ts";

const read = (file) => readFileSync(join(ROOT, file), "utf8");
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

/** From the text, since types are exported too. */
const exportsOf = (name, file) =>
  matches(read(file), /export (?:type )?\{([^}]*)\}/g)
    .flatMap((names) => names.split(",").map((item) => item.replace("type ", "").trim()))
    .filter(Boolean)
    .map((item) => `export ${name}: ${item}`);

function commandLines(command, path) {
  const operands = command.registeredArguments.map((argument) =>
    argument.required ? `<${argument.name()}>` : `[${argument.name()}]`,
  );
  const flags = command.options.map(
    (option) => `command ${path} ${option.flags}${option.mandatory ? " (required)" : ""}`,
  );
  return [
    [`command ${path}`, ...operands].join(" "),
    ...flags,
    ...command.commands.flatMap((child) => commandLines(child, `${path} ${child.name()}`)),
  ];
}

const NOT_CODES = [
  "good",
  "key",
  "read",
  "write",
  "skipped",
  "refused",
  "relation",
  "reject_code",
  "wrong_pins",
];

/** Found by the places where codes are written, and by their usual first words. */
function codesInSource() {
  const source = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => read(join("src", file)))
    .join("\n");
  const thrown = matches(
    source,
    /(?:Error|Misread|[rR]efus\w+|[pP]roblem|[rR]eject\w*)\(\s*(?:\d+,\s*)?"([a-z]+(?:_[a-z]+)*)",/g,
  );
  const reported = matches(source, /(?:[cC]ode|outcome)(?::| =) "([a-z]+(?:_[a-z]+)*)"/g);
  const general = matches(source, /"((?:invalid|unknown|unreadable|unwritable|missing|wrong)_[a-z_]+)"/g);
  return [...thrown, ...reported, ...general]
    .filter((word) => !NOT_CODES.includes(word))
    .map((code) => `code ${code}`);
}

// A line that goes breaks someone's program. Lines that come are accepted with `vitest -u`, and then stay for good.
test("the public surface is what was promised", async () => {
  const { settings } = await newService();
  const core = await openCore(settings);
  const app = createApp(core);
  await core.ledger.store.close();
  const lines = [
    ...exportsOf("claimsmith", "src/index.ts"),
    ...exportsOf("claimsmith/server", "src/server/index.ts"),
    ...commandLines(createProgram(new Context({}), await loadCommands()), "claimsmith"),
    ...app.routes
      .filter(({ method, path }) => method !== "ALL" && !/^\/console\/./.test(path))
      .map(({ method, path }) => `route ${method} ${path}`),
    ...codesInSource(),
  ];
  await expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot("public-surface.txt");
});
