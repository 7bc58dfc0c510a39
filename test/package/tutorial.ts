/**
 * Follows docs/tutorial.md from top to bottom: each block of it, and each picture, is one test.
 * With CLAIMSMITH_TEST_PICTURES=1, it also renews the pictures.
 */
import { spawnSync } from "node:child_process";
import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/files.ts";
import { env } from "./npm.ts";
import { openDesk } from "./tutorial-desk.ts";

const TUTORIAL = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
const STEP = /^```(?<kind>\w+) ?(?<file>.*)\n(?<text>[\s\S]*?)^```|^!\[.*\]\((?<picture>.*)\)/gm;
const withoutTimes = (text) => text.replace(/\d{4}-\d\d-\d\dT[\d:]{8}Z/g, "TIME");

const CERTIFIED = [
  /Entry no\. 2025-0101 Place of birth Lakeside Clinic/,
  /Child.*Wanjiru.*Example.*Female.*(14 March|March 14,) 2025.*Mother.*Grace.*Sample.*Father.*Peter.*Example/i,
];

/** `installed` gives the folder in which the package is installed. */
export function followTutorial(installed) {
  const home = realpathSync(folderWith());
  let cwd = home;
  let desk = null;
  afterAll(() => desk?.close());

  function typeCommands({ text }) {
    const PATH = `${join(installed(), "node_modules/.bin")}${delimiter}${env.PATH}`;
    for (const [, line, shown] of text.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm)) {
      if (line.startsWith("cd ")) {
        cwd = join(cwd, line.slice(3));
        continue;
      }
      const { stdout, status } = spawnSync("sh", ["-c", `exec 2>&1; ${line}`], {
        cwd,
        env: { ...env, PATH },
        encoding: "utf8",
      });
      expect(withoutTimes(stdout.replaceAll(home, "/home/you")), line).toBe(withoutTimes(shown));
      expect(status, line).toBe(/[1-9]\d* refused/.test(shown) ? 1 : 0);
    }
  }

  function editFile({ file, text }) {
    let contents = readFileSync(join(cwd, file), "utf8");
    for (const [, before, after] of text.matchAll(/^-(.*\n)\+(.*\n)/gm)) {
      expect(contents).toContain(before);
      contents = contents.replace(before, () => after);
    }
    writeFileSync(join(cwd, file), contents);
  }

  const saveFile = ({ file, text }) => {
    expect(TUTORIAL).toContain(`\`${file}\``);
    writeFileSync(join(cwd, file), text, { flag: "wx" });
  };

  /** What the reader does to see each picture. Each gives the part of the screen that the picture shows. */
  const scenes = {
    async "tutorial-certificate.png"() {
      desk = await openDesk(cwd, "births.example.org");
      const { certificates, texts } = await desk.print("certificates.html");
      expect(texts.map((text) => /2025-\d{4}/.exec(text)[0])).toEqual([
        "2025-0101",
        "2025-0102",
        "2025-0104",
        "2025-0105",
      ]);
      expect(texts[0]).toMatch(/^Example Civil Registry Birth certificate/i);
      for (const claims of CERTIFIED) expect(texts[0]).toMatch(claims);
      return certificates.first();
    },
    async "tutorial-valid.png"() {
      expect(await desk.checkWithNoHost()).toMatch(/^Valid .*Wanjiru/);
      await desk.upload();
      await desk.phone.goto("https://births.example.org/checker/");
      const verdict = await desk.scan();
      expect(verdict).toMatch(/^Valid .*Birth certificate Issued by Example Civil Registry/);
      for (const claims of CERTIFIED) expect(verdict).toMatch(claims);
      return desk.phone;
    },
    async "tutorial-revoked.png"() {
      await desk.upload();
      for (const name of ["Done", "Update now"]) await desk.phone.getByRole("button", { name }).click();
      const verdict = await desk.scan();
      expect(verdict).toMatch(/^Not valid The issuer has revoked/);
      expect(verdict).not.toContain("Wanjiru");
      return desk.phone;
    },
  };

  async function lookAt({ picture }) {
    const view = await scenes[picture]();
    if (process.env.CLAIMSMITH_TEST_PICTURES) await view.screenshot({ path: join(ROOT, "docs", picture) });
  }

  const steps = Array.from(TUTORIAL.matchAll(STEP), ({ groups }) => groups);
  test("has each of its pictures, in order", () => {
    expect(steps.flatMap(({ picture }) => picture ?? [])).toEqual(Object.keys(scenes));
  });
  for (const step of steps) {
    const follow = step.picture ? lookAt : ({ console: typeCommands, diff: editFile }[step.kind] ?? saveFile);
    test(step.picture ?? (step.file || step.text.split("\n")[0]), () => follow(step));
  }
}
