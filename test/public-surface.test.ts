import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCommands } from "../src/cli/command-list.ts";
import { Context } from "../src/cli/context.ts";
import { createProgram } from "../src/cli/program.ts";
import { createApp } from "../src/server/app.ts";
import { openCore } from "../src/server/open-core.ts";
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

/** The members of a union of strings, from its text. */
const unionOf = (name, file) =>
  matches(matches(read(file), new RegExp(`export type ${name} =([^;]*);`, "g"))[0], /"(\w+)"/g);

const errorCodes = unionOf("ErrorCode", "src/error-codes.ts");
const codeOutcomes = unionOf("CodeOutcome", "src/vocab/codes/translate.ts");

/** What has become optional can still be given, so its released line stays while the optional one does. */
const NOW_OPTIONAL = [
  ["command claimsmith keys create --out <file>", "command claimsmith keys create --out <file> (required)"],
  ["command claimsmith sync [source]", "command claimsmith sync <source>"],
  ["command claimsmith sync --credential <type>", "command claimsmith sync --credential <type> (required)"],
];

// A line that goes breaks someone's program. Lines that come are accepted with `vitest -u`, and then stay for good.
test("the public surface is what was promised", async () => {
  const { settings } = await newService({
    login: { issuer: "https://id.example.gov", client_id: "claimsmith", claim: "sub" },
    staffLogin: {
      issuer: "https://staff.example.gov",
      client_id: "claimsmith",
      roles_claim: "groups",
      roles: { admin: ["it"] },
    },
    registries: { EnrollmentCredential: { source: "registry.csv" } },
  });
  const core = await openCore(settings);
  const app = createApp(core);
  await core.close();
  const lines = [
    ...exportsOf("claimsmith", "src/index.ts"),
    ...exportsOf("claimsmith/verify", "src/verifier/index.ts"),
    ...exportsOf("claimsmith/server", "src/server/index.ts"),
    ...commandLines(createProgram(new Context({}), await loadCommands()), "claimsmith"),
    ...app.routes
      .filter(({ method, path }) => method !== "ALL" && !/^\/console\/./.test(path))
      .map(({ method, path }) => `route ${method} ${path}`),
    ...[...errorCodes, ...codeOutcomes].map((code) => `code ${code}`),
  ];
  for (const [now, released] of NOW_OPTIONAL) if (lines.includes(now)) lines.push(released);
  await expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot("public-surface.txt");
});
