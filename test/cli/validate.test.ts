import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createIssuer, loadModel, present } from "../../src/index.ts";
import { ISSUER, issuerAndVerifier, NOW } from "../support/issuing.ts";
import { brief, projectWith } from "../support/rules.ts";

const modelOf = ({ nationalId = "unique", rules = true } = {}) => ({
  properties: [
    { id: "name", required: true },
    { id: "national_id", rules: nationalId },
    { id: "phone", rules: "recommended" },
    { id: "age", type: "integer", rules: rules ? ["protectAges", "inRange 0 120"] : [] },
    { id: "start", type: "date" },
    { id: "end", type: "date", rules: rules ? ["end >= start", "end <= @today warning"] : [] },
    { id: "reason" },
    { id: "barred_id" },
  ],
  concepts: [
    {
      id: "Member",
      properties: ["name", "national_id", "phone", "age", "start", "end", "reason"],
      conditions: [{ when: { age: 99 }, require: ["reason"] }],
    },
    { id: "Barred", properties: ["barred_id"] },
  ],
  credentials: [
    {
      id: "Card",
      subject_concept: "Member",
      claims: {
        name: "selective",
        phone: "selective",
        age: "selective",
        start: "selective",
        end: "selective",
      },
    },
    { id: "Badge", subject_concept: "Member", claims: { name: "selective" } },
  ],
});

// Made-up people.
const HEADER = "id,name,national_id,phone,age,start,end\n";
const ROWS = `${HEADER}p1,Ana,N1,555,30,2020-01-01,2021-01-01
p2,,N2,,99,2020-01-01,2019-01-01
p3,Chi,N2,,old,2020-02-30,
p4,Dee,N4,,17,,2021-01-01
p5,Eli,N5,,40,,
`;
const VALIDATE = ["validate", "-", "--concept", "Member"];

describe("validate", () => {
  it("tells once what was decided about each --with file, and not which of its columns no rule reads", async () => {
    const { run } = projectWith(
      {
        properties: [
          { id: "name", rules: "matchNone Death.alias value" },
          { id: "born", type: "date", rules: "matchNone Death.died value" },
          { id: "scan", rules: "filenameExists" },
          { id: "alias" },
          { id: "died", type: "date" },
        ],
        concepts: [
          { id: "Member", properties: ["name", "born", "scan"] },
          { id: "Death", properties: ["alias", "died"] },
        ],
      },
      {
        "deaths.csv": Buffer.from("alias,died,note\nAïda,25/04/1990,a\nOmar,03/04/1990,b\n", "latin1"),
        "files.csv": Buffer.from("path\nrésumé.pdf\n", "latin1"),
      },
    );
    const { stderr } = await run(
      [...VALIDATE, "--with", "Death=deaths.csv", "files=files.csv"],
      "name,born,scan\nAna,2000-01-01,résumé.pdf\n",
    );
    expect(stderr.match(/^warning: .*/gm)).toEqual([
      expect.stringMatching(/deaths\.csv.*Windows-1252/i),
      expect.stringMatching(/deaths\.csv: the column "died" .*day/),
      expect.stringMatching(/files\.csv.*Windows-1252/i),
    ]);
  });

  it("censors an age that a JSON object has put in a dotted column", async () => {
    const rows = '{"name":"Ana","age":30,"x":1}\n{"name":"Dee","age":{"$numberInt":"17"},"x":{"y":2}}';
    const { cwd, run } = projectWith(modelOf(), { "in.jsonl": rows });
    await run(["validate", "in.jsonl", "--concept", "Member", "--censored", "copy.csv"]);
    expect(readFileSync(join(cwd, "copy.csv"), "utf8").trim().split(/\r?\n/)).toEqual([
      "name,age,x,age.$numberInt,x.y",
      "Ana,30,1,,",
      "Dee,age censored,,age censored,2",
    ]);
  });

  it("reports every finding of every row, with no value", async () => {
    const result = await projectWith(modelOf()).run([...VALIDATE, "--json"], ROWS);
    expect(result.code).toBe(1);
    expect(
      result
        .json()
        .map(({ row, column, level, rule }) => `${row} ${column} ${level} ${rule}`)
        .sort(),
    ).toEqual([
      "3 age warning protectAges",
      "3 end error formula",
      "3 name error required",
      "3 national_id error unique",
      "3 phone warning recommended",
      "3 reason error required",
      "4 age error inRange",
      "4 national_id error unique",
      "4 phone warning recommended",
      "4 start error invalid_date",
      "5 age warning protectAges",
      "5 phone warning recommended",
      "6 phone warning recommended",
    ]);
    expect(result.stdout + result.stderr).not.toMatch(/N2|old\b|Chi|2019/);
  });

  it("groups findings by column for people, and exits 0 on warnings alone", async () => {
    const rows = Array.from(
      { length: 12 },
      (_, index) => `p${index},A,N${index},,${index === 1 ? 5 : 30},,\n`,
    );
    const result = await projectWith(modelOf()).run(VALIDATE, HEADER + rows.join(""));
    expect(result).toMatchObject({ code: 0, stderr: "12 rows read, 0 skipped: 0 errors, 13 warnings.\n" });
    expect(result.stdout).toBe(`phone
  warning: rows 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 2 more: is recommended, and has no value [recommended]
age
  warning: row 3: is an age under 18 or over 89 years, which could identify the person [protectAges]
`);
  });

  it("does not call an unreadable value missing, nor count a skipped row", async () => {
    const model = modelOf();
    model.properties[3].required = true;
    const { run } = projectWith(model, { "m.yaml": "where: \"name != 'Gone'\"\n" });
    const result = await run(
      [...VALIDATE, "--json", "--mapping", "m.yaml"],
      `${HEADER}p1,Ana,N1,5,old,,\np2,Gone,N1,,,,\n`,
    );
    expect(brief(result.json())).toEqual(["2 error inRange"]);
  });

  it("reports a rule that lacks its data as not checked", async () => {
    const { run } = projectWith(modelOf({ nationalId: "matchNone Barred.barred_id value error" }));
    const result = await run([...VALIDATE, "--json"], `${HEADER}p1,Ana,N1,5,30,,\n`);
    expect(result.json()).toMatchObject([
      { row: null, column: "national_id", level: "warning", rule: "matchNone", code: "not_checked" },
    ]);
    expect(result.stderr).toContain("1 rule not checked");
  });

  it("writes a copy without protected or unreadable ages, and without rows that it could not check", async () => {
    const { run, cwd } = projectWith(modelOf());
    const result = await run([...VALIDATE, "--censored", "copy.csv"], `${ROWS}p6,Fay,N6,5,extra,12,,\n`);
    expect(readFileSync(join(cwd, "copy.csv"), "utf8").replaceAll("\r", "").replace("\ufeff", "")).toBe(
      ROWS.replace(/,(99|old|17),/g, ",age censored,"),
    );
    expect(result.stderr).toContain("3 ages censored, and leaves out 1 row");
  });

  it.each([
    ["fields: { name: name }", "no column"],
    [
      "types: { age: integer }\nfields: { age: { expression: 'age + @length(name)' } }",
      "not read from one column",
    ],
  ])("writes no copy that only looks censored: %j", async (mapping, message) => {
    const { run, cwd } = projectWith(modelOf(), { "m.yaml": mapping });
    const result = await run(
      [...VALIDATE, "--mapping", "m.yaml", "--censored", "copy.csv"],
      `${HEADER}p1,Ana,N1,5,3,,\n`,
    );
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(existsSync(join(cwd, "copy.csv"))).toBe(false);
  });
});

describe("the same rules elsewhere", () => {
  async function project(options, files) {
    const made = projectWith(modelOf(options), files);
    const { key } = await issuerAndVerifier();
    writeFileSync(join(made.cwd, "key.json"), JSON.stringify(key));
    const signing = ["--issuer", ISSUER, "--key", "key.json", "--store", "ledger.db"];
    const on = (command, rows, ...flags) =>
      made.run(
        [command, "-", "--credential", "Card", ...(command === "map" ? ["--with-key"] : signing), ...flags],
        rows,
      );
    return { ...made, on, signing };
  }
  const keys = (result) => result.json().map(({ key, id }) => key ?? id);

  describe.each(["issue", "sync", "map"])("%s", (command) => {
    it("refuses on errors, and tells each kind of warning once", async () => {
      const { on } = await project();
      const result = await on(command, `${ROWS}p6,Fay,N2,5,30,,\n`);
      expect([result.code, keys(result)]).toEqual([1, ["p1", "p4", "p5"]]);
      expect(result.stderr).toContain('row 7, column national_id: "N2" must be unique, and is also in row 3');
      expect(result.stderr).toContain("row 4, column age: age is not a number");
      expect(result.stderr.match(/^warning: row.*/gm)).toEqual([
        "warning: row 5 and 1 more: phone is recommended, and has no value [recommended]",
        "warning: row 5: age is an age under 18 or over 89 years, which could identify the person [protectAges]",
      ]);
    });

    it("stops without the data of an error-level rule, and enforces it with", async () => {
      const { on } = await project(
        { nationalId: "matchNone Barred.barred_id value error" },
        { "b.csv": "barred_id\nN1\n" },
      );
      expect(await on(command, ROWS)).toMatchObject({
        code: 2,
        stdout: "",
        stderr: expect.stringContaining("--with Barred=FILE"),
      });
      expect(keys(await on(command, ROWS, "--with", "Barred=b.csv"))).toEqual(["p4", "p5"]);
    });
  });

  it("refuses every row when a column breaks a rule as a set, and only warns without a warning's data", async () => {
    const strict = await project(
      { nationalId: "matchAtLeastOne Barred.barred_id set error" },
      { "b.csv": "barred_id\nN1\n" },
    );
    expect(await strict.on("issue", ROWS, "--with", "Barred=b.csv")).toMatchObject({ code: 1, stdout: "" });
    const lenient = await (await project({ nationalId: "matchNone Barred.barred_id set" })).on("issue", ROWS);
    expect([keys(lenient), lenient.stderr]).toEqual([
      ["p1", "p4", "p5"],
      expect.stringContaining("was not checked"),
    ]);
  });

  it("holds a row to rules on what the credential leaves out, and says when a column is not there", async () => {
    const { run, signing } = await project();
    const issue = (rows) => run(["issue", "-", "--credential", "Badge", "--strict", ...signing], rows);
    expect((await issue(`${HEADER}p1,Ana,N1,,30,2020-01-01,2019-01-01\n`)).stderr).toContain(
      "breaks the rule end >= start",
    );
    const { code, stderr } = await issue("id,name,age\np1,Ana,3\n");
    expect([code, stderr.match(/protectAges|recommended|nothing to check/g)]).toEqual([
      0,
      ["nothing to check", "protectAges"],
    ]);
  });

  it("reads the members of a list that only a rule counts", async () => {
    const { run } = projectWith({
      properties: [
        { id: "name" },
        { id: "members", type: "concept:Member", cardinality: "multiple", rules: "@count(members) < 2" },
      ],
      concepts: [
        { id: "Member", properties: ["name"] },
        { id: "Home", properties: ["name", "members"] },
      ],
      credentials: [{ id: "C", subject_concept: "Home", claims: { name: "selective" } }],
    });
    const { stderr } = await run(
      ["issue", "-", "--credential", "C", "--dry-run"],
      "name,members.0.name,members.1.name\nH,a,\nI,a,b\n",
    );
    expect(stderr).toContain("1 good, 1 refused");
  });

  it("refuses in the library's issuer, and in the verifier as far as the claims are disclosed", async () => {
    const [model, lax] = await Promise.all(
      [true, false].map((rules) => loadModel(join(projectWith(modelOf({ rules })).cwd, "model"))),
    );
    const { issuer, verifier, key } = await issuerAndVerifier({ model });
    const subject = { name: "Ana", age: 130, start: "2031-01-01", end: "2030-01-01" };
    const refusal = await issuer.issue("Card", subject).catch((error) => error);
    expect(refusal.problems.map(({ code }) => code)).toEqual(["out_of_range", "rule_broken"]);

    const credential = await (await createIssuer({ model: lax, id: ISSUER, key, now: NOW })).issue(
      "Card",
      subject,
    );
    const verdict = async (...disclose) => {
      const { errors, warnings } = await verifier.verify(await present(credential, { disclose }));
      return [errors, warnings].map((found) =>
        found.flatMap(({ path, code }) => (path ? `${path} ${code}` : [])),
      );
    };
    expect(await verdict("name", "start")).toEqual([[], []]);
    expect(await verdict("end")).toEqual([[], ["end rule_broken"]]);
    expect((await verdict("start", "end"))[0]).toEqual(["end rule_broken"]);
    expect((await verdict("age"))[0]).toEqual(["age out_of_range"]);
  });

  it("lets a nested claim's rule read its holder, and never judges a list with items withheld", async () => {
    const { cwd } = projectWith({
      properties: [
        { id: "born", type: "date" },
        { id: "joined", type: "date" },
        { id: "carers", cardinality: "multiple", rules: "@count(carers) >= 2" },
      ],
      concepts: [
        { id: "Person", properties: ["born", "carers"] },
        { id: "Stay", properties: ["joined"] },
      ],
      credentials: [
        {
          id: "C",
          subject_concept: "Person",
          included_concepts: ["Stay"],
          claims: { carers: "selective", "stay.joined": { rules: "joined >= born" } },
        },
      ],
    });
    const { issuer, verifier } = await issuerAndVerifier({ model: await loadModel(join(cwd, "model")) });
    await expect(issuer.issue("C", { born: "2001-01-01", stay: { joined: "2000-01-01" } })).rejects.toThrow(
      "stay.joined breaks",
    );
    await expect(issuer.issue("C", { carers: ["a"] })).rejects.toThrow("carers breaks");
    const shown = await present(await issuer.issue("C", { carers: ["a", "b"] }), { disclose: ["carers.0"] });
    expect((await verifier.verify(shown)).claims.carers).toEqual(["a"]);
  });
});
