// These install from what is committed, as a user would, and so need the network.
import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../support/files.ts";
import { followReadme } from "../support/readme.ts";

const PATIENCE = 900_000;
// An npm script passes its own settings and its node_modules/.bin down, which would hide a missing install.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)|^NODE_ENV$/.test(name),
  ),
);
env.PATH = env.PATH.split(":")
  .filter((folder) => !folder.includes("node_modules"))
  .join(":");
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function freshClone() {
  const folder = folderWith();
  run(folder, "git", "clone", "--quiet", ROOT, ".");
  return folder;
}

function projectWith(source) {
  const folder = folderWith({ "package.json": '{ "private": true, "type": "module" }' });
  run(folder, "npm", "install", source);
  return folder;
}

test("npm start runs the main job in a fresh clone, and leaves it clean", { timeout: PATIENCE }, () => {
  const clone = freshClone();
  const output = run(clone, "npm", "start");
  expect(output).toContain("30 rows read: 27 issued, 2 refused, 1 skipped.");
  expect(output).toMatch(/age_over_18\W+true.*revoked.*Done\./s);
  expect(run(clone, "git", "status", "--porcelain")).toBe("");
});

test("the package works from npm pack, types included", { timeout: PATIENCE }, () => {
  const clone = freshClone();
  run(clone, "npm", "pack");
  const project = projectWith(
    join(
      clone,
      readdirSync(clone).find((name) => name.endsWith(".tgz")),
    ),
  );
  followReadme(project);

  writeFileSync(
    join(project, "typed.ts"),
    `import { createVerifier, loadModel } from "claimsmith";
     const result = await (await createVerifier({ model: await loadModel(), trust: { issuers: [] } })).verify("");
     export const issuer: string = result.valid ? result.issuer : "";
     // @ts-expect-error: a refusal has no claims
     result.claims.gender;`,
  );
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  expect(
    run(
      project,
      process.execPath,
      compiler,
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      ...types,
      "typed.ts",
    ),
  ).toBe("");
});

test("the package works from a git URL", { timeout: PATIENCE }, () => {
  followReadme(projectWith(`git+${pathToFileURL(freshClone())}`));
});
