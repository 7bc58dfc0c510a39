// The working tree, packed and installed. This needs the network.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { Hono } from "hono";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startLogin } from "../server/mock-login.ts";
import { staffLoginAt } from "../server/staff-browser.ts";
import { certificate } from "../support/certificates.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { README_EXAMPLE, README_OUTPUT } from "../support/readme.ts";
import { API_TOKEN, answerOf } from "../support/server.ts";
import { hasPostgres, newPostgresStore } from "../support/stores.ts";
import { workbookOf } from "../table/workbooks.ts";
import { env, PATIENCE, projectWith, run } from "./npm.ts";
import { COMMAND_RUNS, FILES } from "./smoke-commands.ts";
import { callRoutes } from "./smoke-routes.ts";
import { followTutorial } from "./tutorial.ts";

const SURFACE = readFileSync(join(ROOT, "test/public-surface.txt"), "utf8");
const listed = (pattern) => Array.from(SURFACE.matchAll(pattern), ([, found]) => found);

let installed = "";
beforeAll(() => {
  const folder = folderWith();
  run(ROOT, "npm", "pack", "--pack-destination", folder);
  installed = projectWith(join(folder, readdirSync(folder)[0]));
}, PATIENCE);

test("an install has at most 200 packages", () => {
  const packages = run(installed, "npm", "ls", "--all", "--parseable").trim().split("\n").slice(1);
  expect(packages.some((folder) => folder.endsWith("node_modules/hono"))).toBe(true);
  expect(packages.length).toBeLessThanOrEqual(200);
});

test("the package has the security policy and the manual", () => {
  const shipped = (file) => readFileSync(join(installed, "node_modules/claimsmith", file));
  const manual = readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`);
  for (const file of ["README.md", "SECURITY.md", ...manual])
    expect(shipped(file).equals(readFileSync(join(ROOT, file))), file).toBe(true);
});

describe("the tutorial", () => followTutorial(() => installed));

describe("the command", () => {
  const cwd = folderWith(FILES);
  const variables = { ...env, CLAIMSMITH_API_TOKEN: API_TOKEN };
  const bin = () => join(installed, "node_modules/.bin/claimsmith");
  const started = [];
  function start(args) {
    const child = spawn(bin(), args, { cwd, env: variables, stdio: ["ignore", "pipe", "inherit"] });
    started.push({ child, ended: once(child, "close") });
    return started.at(-1);
  }
  beforeAll(async () => {
    if (hasPostgres) variables.STORE = await newPostgresStore();
  });
  afterAll(() => Promise.all(started.map(({ child, ended }) => child.kill() && ended)));

  test("has a run for each of its commands", () => {
    const commands = listed(/^command claimsmith((?: [a-z][\w-]*)+)(?: [<[].*)?$/gm).map(
      (name) => `${name.trim()} `,
    );
    const lines = [...COMMAND_RUNS.map(([line]) => `${line} `), "serve ", "trust add "];
    expect(commands).toContain("model build ");
    expect(commands.filter((name) => !lines.some((line) => line.startsWith(name)))).toEqual([]);
  });

  test.for(COMMAND_RUNS)("%s", ([line, text, code = 0], { skip }) => {
    if (line.includes("env:STORE") && !hasPostgres) skip();
    const firstKid = () => /"kid":"([^"]+)"/.exec(readFileSync(join(cwd, "trust.yaml"), "utf8"))[1];
    const args = line.replace("FIRST_KID", firstKid).split(" ");
    if (args.at(-1) === "&") return expect(start(args.slice(0, -1)).child.pid).toBeDefined();
    const { status, stdout, stderr } = spawnSync(bin(), args, {
      cwd,
      env: variables,
      encoding: "utf8",
      timeout: 120_000,
    });
    expect(status, stderr).toBe(code);
    expect(stdout + stderr).toContain(text);
  });

  test("serve answers on each of its routes, and trust add reads it", async () => {
    const { pem, jwk } = await certificate("verifier");
    writeFileSync(join(cwd, "request.pem"), pem);
    writeFileSync(join(cwd, "request.jwk"), JSON.stringify(jwk));
    const login = await startLogin();
    appendFileSync(join(cwd, "claimsmith.yaml"), `\nlogin: ${JSON.stringify(login.settings)}\n`);
    appendFileSync(join(cwd, "claimsmith.yaml"), `staff_login: ${JSON.stringify(staffLoginAt(login))}\n`);
    const signing = ["--request-certificate", "request.pem", "--request-key", "request.jwk"];
    const { child, ended } = start([
      "serve",
      "--port",
      "0",
      "--store",
      "served.db",
      "--json",
      "--quiet",
      ...signing,
    ]);
    const { url } = JSON.parse((await Promise.race([once(child.stdout, "data"), ended]))[0]);

    // Only to tell which route a call reached.
    const router = new Hono();
    const unanswered = new Set(listed(/^route (.*)$/gm));
    const catchAllLast = [...unanswered].sort(
      (a, b) => a.endsWith("*") - b.endsWith("*") || b.length - a.length,
    );
    for (const route of catchAllLast) router.on(...route.split(" "), (c) => c.text(route));
    async function request(address, init = {}) {
      const response = await fetch(new URL(address, url), { redirect: "manual", ...init });
      expect(response.status, `${address}: ${await response.clone().text()}`).toBeLessThan(400);
      unanswered.delete(await (await router.request(response.url, { method: init.method })).text());
      return response;
    }
    const headers = { authorization: `Bearer ${API_TOKEN}`, "content-type": "application/json" };
    const api = async (path, body) =>
      answerOf(
        await request(`/api${path}`, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) }),
      );

    expect(unanswered).toContain("GET /health");
    await callRoutes({ request, api, now: () => new Date(), settings: { url }, login }, cwd);
    expect([...unanswered]).toEqual([]);

    const adding = spawnSync(bin(), ["trust", "add", url, "--yes"], {
      cwd: folderWith(),
      env,
      encoding: "utf8",
    });
    expect(adding).toMatchObject({ status: 0, stderr: expect.stringContaining("model.json:") });
  });
});

test("the README's example, and every declaration that it reaches, pass strict tsc", () => {
  writeFileSync(
    join(installed, "typed.ts"),
    `${README_EXAMPLE}
     import { ClaimsmithError as Failure } from "claimsmith";
     export type { Service } from "claimsmith/server";
     const outcome = await verifier.verify("");
     export const issuedBy: string = outcome.valid ? outcome.issuer : "";
     // @ts-expect-error: a refusal has no claims
     outcome.claims.gender;
     // @ts-expect-error: there is no such code
     outcome.errors[0]?.code === "revokd";
     // @ts-expect-error: nor this one
     (error: unknown) => error instanceof Failure && error.code === "invalid_modle";`,
  );
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const flags = ["--noEmit", "--strict", "--module", "nodenext", ...types, "typed.ts"];
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  expect(
    spawnSync(process.execPath, [compiler, ...flags], { cwd: installed, encoding: "utf8" }),
  ).toMatchObject({ status: 0, stdout: "" });
});

describe.each(["esm", "cjs"])("the library, bundled by esbuild as %s", (format) => {
  const WITH_STORE = `import { createIssuer, createKey } from "claimsmith";
    const issuer = await createIssuer({ id: "https://registry.example.gov", key: await createKey(), store: "${format}.db" });
    await issuer.close();
    console.log("opened");`;

  const bulk = (rows, options) => `import { createIssuer, createKey } from "claimsmith";
    const issuer = await createIssuer({ id: "https://registry.example.gov", key: await createKey() });
    const rows = Array.from({ length: ${rows} }, (_, id) => ({ id, given_name: "Awa", date_of_birth: "1990-01-01", enrollment_status: "active" }));
    console.log((await issuer.issueAll("EnrollmentCredential", rows, { deliver() {}, ${options} })).issued);`;

  /** Gives what the program prints when its bundle is run from `folder`. */
  function runBundled(program, folder, banner = "") {
    const imports = /^import .*$/m;
    const contents = `${imports.exec(program)[0]}
      (async () => { ${program.replace(imports, "")}\n })().catch((error) => console.log(error.code, error.message));`;
    const outfile = join(folder, format === "esm" ? "bundle.mjs" : "bundle.cjs");
    buildSync({
      stdin: { contents, resolveDir: installed },
      bundle: true,
      platform: "node",
      format,
      outfile,
      banner: { js: banner },
      logLevel: "error",
    });
    return run(folder, process.execPath, outfile);
  }

  test("runs the README's example with nothing beside it", () => {
    expect(runBundled(README_EXAMPLE, folderWith())).toBe(README_OUTPUT);
  });

  test("signs on threads where the package is installed, and elsewhere without them", () => {
    expect(runBundled(bulk(50, "workers: 2"), installed)).toBe("50\n");
    expect(runBundled(bulk(50, "workers: 2"), folderWith())).toContain("lacks the package piscina");
    expect(runBundled(bulk(10_000, ""), folderWith())).toBe("10000\n");
  });

  test("reads a workbook, with the manual's banner for ESM", async () => {
    const [, banner] = /--banner:js='(.*)'/.exec(readFileSync(join(ROOT, "docs/library.md"), "utf8"));
    const folder = folderWith({
      "people.xlsx": await workbookOf({
        People: [
          ["id", "given_name"],
          ["1", "Awa"],
        ],
      }),
    });
    const program = `import { loadModel, mapRecords } from "claimsmith";
      console.log((await mapRecords("people.xlsx", { model: await loadModel(), concept: "Person" })).written);`;
    expect(runBundled(program, folder, format === "esm" ? banner : "")).toBe("1\n");
  });

  test("uses native code where the package is installed, and elsewhere says what it lacks", () => {
    expect(runBundled(WITH_STORE, installed)).toBe("opened\n");
    expect(runBundled(WITH_STORE, folderWith())).toMatch(/lacks the package libsql.*Install claimsmith/);
  });
});
