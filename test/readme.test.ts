import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "./support/files.ts";
import { followReadme } from "./support/readme.ts";

test("the README's commands and library example work as written", () => {
  const folder = folderWith();
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/claimsmith"));
  symlinkSync(join(ROOT, "dist/cli/bin.js"), join(folder, "node_modules/.bin/claimsmith"));
  followReadme(folder);
});

const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
const read = (file) => readFileSync(join(ROOT, file), "utf8");
const anchorsOf = (file) =>
  [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the README lists every page of the manual", () => {
  expect(pages.filter((name) => !read("README.md").includes(`(docs/${name})`))).toEqual([]);
});

test.each(["README.md", "SECURITY.md", ...pages.map((name) => `docs/${name}`)])(
  "%s has no dead link",
  (page) => {
    const prose = read(page).replace(/```.*?```|`[^`\n]*`/gs, "");
    const dead = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(dead.map(([link]) => link)).toEqual([]);
  },
);
