import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/files.ts";

const SOURCE = join(ROOT, "src");
const SHARED = readdirSync(SOURCE).filter((name) => name.endsWith(".ts") && name !== "index.ts");
const BELOW_ISSUER = ["engine", "table", "crypto", "store", "formats", "vocab", "registry"];
const LIBRARY = [
  ...BELOW_ISSUER,
  "authoring",
  "issuer",
  "holder",
  "verifier",
  "checker",
  "print",
  "openid4vc",
  "access",
];
const DOORS_MAY_IMPORT = LIBRARY.filter((folder) => folder !== "store");
const MAY_IMPORT = {
  engine: [],
  table: [],
  crypto: [],
  store: [],
  formats: ["crypto"],
  vocab: ["engine"],
  registry: ["engine", "table", "vocab"],
  authoring: ["engine", "table", "vocab"],
  issuer: BELOW_ISSUER,
  holder: ["vocab", "formats", "crypto"],
  verifier: ["engine", "vocab", "formats", "crypto"],
  checker: ["vocab", "formats", "crypto", "verifier"],
  print: ["engine", "vocab", "formats", "verifier"],
  openid4vc: [...BELOW_ISSUER, "issuer", "verifier"],
  access: ["crypto", "store", "issuer", "openid4vc"],
  server: DOORS_MAY_IMPORT,
  cli: [...DOORS_MAY_IMPORT, "server"],
  "index.ts": LIBRARY,
};

const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith(".ts"));
const topOf = (file) => file.split(sep)[0];
const targetOf = (file, name) =>
  name.startsWith(".") ? relative(SOURCE, join(SOURCE, dirname(file), name)) : name;
const importsOf = (file, pattern) =>
  [...readFileSync(join(SOURCE, file), "utf8").matchAll(pattern)].map(([, name]) => targetOf(file, name));

test("each folder imports only from the folders that it may", () => {
  const breaches = files.flatMap((file) => {
    const allowed = [topOf(file), ...SHARED, ...(MAY_IMPORT[topOf(file)] ?? [])];
    return importsOf(file, /(?:from |import\()"(\.[^"]+\.ts)"/g)
      .filter((target) => !allowed.includes(topOf(target)))
      .map((target) => `${file} imports ${target}`);
  });
  expect(files.length).toBeGreaterThan(50);
  expect(breaches).toEqual([]);
});

test("a holder asks a model only where its claims are signed", () => {
  const used = files
    .filter((file) => topOf(file) === "holder")
    .flatMap((file) => importsOf(file, /(?:from |import\()"(\.\.\/vocab\/[^"]+)"/g));
  expect(new Set(used)).toEqual(
    new Set(["layout.ts", "model.ts", "types.ts"].map((name) => join("vocab", name))),
  );
});

test("the command and the service run no query of their own", () => {
  const doors = files.filter((file) => ["cli", "server"].includes(topOf(file)));
  expect(
    doors.filter((file) => /store\.(read|write)\(/.test(readFileSync(join(SOURCE, file), "utf8"))),
  ).toEqual([]);
});

test("no module leads back to itself through what it imports at run time", () => {
  const done = new Set();
  const circles = [];
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file) && file.endsWith(".ts")) {
      const imports = importsOf(file, /(?:^(?:import|export) (?!type )[^;]*?from |import\()"(\.[^"]+)"/gm);
      for (const target of imports) visit(target, [...path, file]);
      done.add(file);
    }
  }
  for (const file of files) visit(file, []);
  expect(circles).toEqual([]);
});

test.each([
  ["the library", ["index.ts"]],
  [
    "the command",
    [join("cli", "bin.ts"), ...files.filter((file) => file.startsWith(join("cli", "commands")))],
  ],
  ["issue with no store", [join("cli", "issuing", "run-issue.ts")]],
  ["verify", [join("cli", "verifying", "run-verify.ts"), join("verifier", "type-checker.ts")]],
])("%s loads no heavy package at start-up", (_name, entries) => {
  const reached = new Set(entries);
  for (const file of reached) {
    if (!file.endsWith(".ts")) continue;
    for (const target of importsOf(file, /^(?:import|export) (?!type )[^;]*?from "([^"]+)"/gm))
      reached.add(target);
  }
  const heavy = [
    "jsonld",
    "n3",
    "rdf-validate-shacl",
    "yazl",
    "kysely",
    "libsql",
    "pg",
    "mysql2",
    "hono",
    "graphile-worker",
  ];
  expect(reached.size).toBeGreaterThan(10);
  expect(heavy.filter((name) => reached.has(name))).toEqual([]);
});
