import { expect, it } from "vitest";
import { addEval } from "../../src/cli/commands/eval.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";

const cwd = folderWith({
  "person.json": JSON.stringify({
    $id: "https://example.org/person",
    properties: { born: { type: "string" }, age: { type: "integer", expression: "@years(@today - born)" } },
  }),
  "voter.json": JSON.stringify({
    $extends: "https://example.org/person",
    properties: { adult: { type: "boolean", expression: "age >= 18" } },
  }),
  "other.json": "{}",
  "data.json": '\ufeff{"born": "2008-02-29"}',
});

const run = (line, stdin) => cli(["eval", ...line.split(" ")], { cwd, stdin, commands: [addEval] });

it.each(["--schema person.json voter.json", "--schema voter.json --schema person.json"])(
  "prints the computed object with %s",
  async (schemas) => {
    const { code, stdout, stderr } = await run(`data.json ${schemas} --now 2026-03-01`);
    expect({ code, stdout, stderr }).toEqual({
      code: 0,
      stdout: '{"born":"2008-02-29","age":18,"adult":true}\n',
      stderr: "",
    });
  },
);

it("takes today from UTC, or from the zone given", async () => {
  const line = "data.json --schema person.json --now 2026-03-01T01:00:00+03:00";
  expect((await run(line)).json()[0].age).toBe(17);
  expect((await run(`${line} --timezone Africa/Nairobi`)).json()[0].age).toBe(18);
  expect((await run(`${line} --timezone Nowhere`)).code).toBe(2);
});

it("reads standard input, and keeps what it does not compute", async () => {
  const data = '{"__proto__":{"a":"\\"1e999:"},"n":1.5e-7}';
  expect((await run("- --schema person.json", data)).stdout).toBe(`${data}\n`);
});

it("explains on standard error", async () => {
  const { stderr } = await run("data.json --schema person.json --now 2026-03-01 --explain");
  expect(stderr).toContain("age: @years(@today - born) = 18\n");
});

it.each([
  ["person.json", '{"born": "29/02/2008"}', 1, "age cannot be computed: born is not a real date"],
  ["person.json", '{"born": 2008}', 1, "born must be string"],
  ["person.json other.json", "{}", 1, "matches person.json and other.json"],
  ["voter.json", "{}", 2, "the $id of no schema given"],
  ["absent.json", "{}", 2, "Cannot read absent.json"],
  ["person.json", "[2008]", 2, "is not a JSON object"],
  ["person.json", '{"born": x2008}', 2, "not valid JSON"],
  ["person.json", '{\n"id": 20080229123456789012}', 2, "standard input:2: This number has more digits"],
  ["person.json", '{"born": "2008-02-29", "born": "2008-03-01"}', 2, "two members of one name"],
  ["person.json", `{"a":${"[".repeat(9999)}${"]".repeat(9999)}}`, 2, "over the limit of 66 levels"],
  ["person.json", Buffer.from([0x7b, 0xff, 0x7d]), 2, "utf-8"],
])("refuses case %# with no output and no value in the message", async (schemas, data, code, message) => {
  const result = await run(`- --schema ${schemas}`, data);
  expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toContain("2008");
});
