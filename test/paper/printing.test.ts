import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { printSheets } from "../../src/index.ts";
import { folderWith } from "../support/files.ts";
import { amina, issuerAndVerifier } from "../support/issuing.ts";
import { operating } from "../support/operator.ts";
import { csv, HEADER, newProject, people } from "../support/project.ts";

const TYPE = "EnrollmentCredential";
const { issuer } = await issuerAndVerifier();
const cardOf = async (changes) => ({
  key: "K-77",
  credential: await issuer.issue(TYPE, amina(changes), { format: "paper" }),
});
const htmlOf = async (line, options) => (await printSheets([line], options).next()).value.html;
const htmlFiles = ({ cwd }) =>
  readdirSync(cwd)
    .filter((name) => name.endsWith(".html"))
    .sort();

describe("printSheets", () => {
  test("labels claims and codes in the language, and keeps text as text", async () => {
    const page = await htmlOf(await cardOf({ given_name: "<b>A" }), {
      name: { en: "Ministry", fr: "Ministère </title>" },
      language: "fr",
    });
    for (const text of [
      "Ministère &lt;/title&gt;",
      "&lt;b&gt;A Diallo",
      "État de l&#39;inscription",
      "Oui",
      "1 mars 2027",
    ])
      expect(page).toContain(text);
    expect(page).not.toMatch(/<b>|<script|>active</);
    expect(/<article.*<\/article>/s.exec(page)[0]).not.toContain("K-77");
    expect(await htmlOf(await cardOf(), { language: "ar" })).toContain('dir="rtl"');
  });

  test.each([
    ["code", Array.from({ length: 20 }, () => crypto.randomUUID()).join(" ")],
    ["text", "Long name ".repeat(60)],
  ])("refuses a card whose %s does not fit, and says what to drop", async (part, family_name) => {
    const line = await cardOf({ family_name });
    await expect(htmlOf(line)).rejects.toThrow(
      new RegExp(`Its ${part} does not fit.*longest are: family_name`),
    );
    expect(await htmlOf(line, { layout: "certificate" })).toContain(family_name);
  });

  test("refuses an SD-JWT, another issuer's card, and a logo that is no image", async () => {
    await expect(htmlOf({ credential: await issuer.issue(TYPE, amina()) })).rejects.toThrow("--format paper");
    await expect(htmlOf(await cardOf(), { issuer: "https://other.example" })).rejects.toThrow(
      "another issuer",
    );
    await expect(htmlOf(await cardOf(), { logo: Buffer.from("text") })).rejects.toThrow("PNG, JPEG or SVG");
  });
});

describe("print", () => {
  test("sorts by a column of the registry, splits, and reports bad lines", async () => {
    const project = await newProject();
    const villages = ["Zinder", "Ward 10", "", "Ward 2"];
    project.write(
      "people.csv",
      [`${HEADER},village`, ...people(4).map((row, at) => `${row},${villages[at]}`), ""].join("\n"),
    );
    const source = ["people.csv", "--credential", TYPE];
    project.write(
      "cards.jsonl",
      `${(await project.run(["issue", ...source, "--format", "paper"])).stdout}{"key":"p9"}\n`,
    );
    const print = (column) =>
      project.run([
        "print",
        "cards.jsonl",
        "--out",
        "cards.html",
        "--per-file",
        "3",
        "--sort-by",
        column,
        "--source",
        ...source,
      ]);
    expect((await print("vilage")).stderr).toContain('Did you mean "village"');
    expect((await print("village")).stderr).toMatch(/line 5 \(malformed_row\)/);
    expect(htmlFiles(project)).toEqual(["cards-2.html", "cards.html"]);
    expect((project.read("cards.html") + project.read("cards-2.html")).match(/Name\d/g)).toEqual([
      "Name4",
      "Name2",
      "Name1",
      "Name3",
    ]);
    expect(statSync(join(project.cwd, "cards.html")).mode & 0o077).toBe(0);
    expect((await print("village")).stderr).toContain("unwritable_file");
  });

  test("keeps PINs off the letters, and codes off the PIN sheets", async () => {
    const project = await newProject();
    const offers = await project.run(["offers", "-", "--credential", TYPE, "--tx-code"], csv(people(2)));
    project.write("offers.jsonl", offers.stdout);
    const { stderr } = await project.run(["print", "offers.jsonl", "--out", "letters.html"]);
    expect(stderr).not.toContain("no PIN");
    const [letters, pins] = [project.read("letters.html"), project.read("letters-pins.html")];
    for (const { tx_code: pin } of offers.json())
      expect([letters.includes(pin), pins.includes(pin)]).toEqual([false, true]);
    expect([letters.match(/<svg/g).length, pins.includes("<svg")]).toEqual([2, false]);
  });

  test("warns of the letters that have no PIN", async () => {
    const project = await newProject();
    const offer = async (rows, ...flags) =>
      (await project.run(["offers", "-", "--credential", TYPE, ...flags], csv(rows))).stdout;
    project.write("offers.jsonl", (await offer(people(2))) + (await offer(people(1, "q"), "--tx-code")));
    expect(await project.run(["print", "offers.jsonl", "--out", "letters.html"])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("warning: 2 letters have no PIN"),
    });
  });
});

describe("replace", () => {
  async function withCards() {
    const project = await operating(join(folderWith(), "store.db"));
    project.write("people.csv", csv(people(2)));
    const cards = (await project.sync(people(2), "--format", "paper")).json();
    return { ...project, cards, replace: (key) => project.run(["replace", key, "--source", "people.csv"]) };
  }

  test("revokes the lost card alone, and the next sync has nothing to do", async () => {
    const project = await withCards();
    const files = (await project.sync(people(2))).json();
    const fresh = (await project.replace("p1")).json();
    expect(await project.verdicts([...project.cards, ...fresh, ...files])).toEqual([
      "revoked",
      "valid",
      "valid",
      "valid",
      "valid",
    ]);
    expect((await project.run(["status", "show", "p1", "--json"])).json()[0].stopped).toBeUndefined();
    expect((await project.sync(people(2), "--format", "paper")).stdout).toBe("");
    expect((await project.replace("p9")).stderr).toContain("Nothing was done");
  });

  test("gives no card to a record that is suspended or gone, and still revokes the lost one", async () => {
    const project = await withCards();
    await project.run(["status", "suspend", "p1"]);
    project.write("people.csv", csv(people(1)));
    expect(await project.replace("p1")).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("record_stopped"),
    });
    expect(await project.replace("p2")).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("no longer has"),
    });
    await project.run(["status", "reinstate", "p1"]);
    expect(await project.verdicts(project.cards)).toEqual(["revoked", "revoked"]);
  });
});
