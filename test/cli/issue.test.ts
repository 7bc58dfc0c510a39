import { createPrivateKey } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createKey, publicKeyOf } from "../../src/index.ts";
import { parseLines } from "../support/cli.ts";
import { partsOf } from "../support/issuing.ts";
import { newProject, people } from "../support/project.ts";

const SAMPLE = ["issue", "registry.csv", "--credential", "EnrollmentCredential", "--mapping", "mapping.yaml"];
const project = await newProject({ store: "" });

describe("issue", () => {
  test("issues the good rows in order, reports the bad ones, and accounts for every row", async () => {
    const result = await project.run(SAMPLE);
    const keys = result.json().map(({ key }) => key);
    expect(keys).toHaveLength(27);
    expect(keys).toEqual(keys.toSorted());
    expect(result.stderr).toMatch(/row 10, column gender: "X" is not a code/);
    expect(result.stderr).toMatch(/row 21, column dob: "31\/04\/1985" is not a real date/);
    expect(result.stderr).toContain("30 rows read: 27 issued, 2 refused, 1 skipped.");
    expect(result.stderr).not.toMatch(/Mariama|Ousmane/);
    expect(result.stderr.match(/carry no status/g)).toHaveLength(1);
    expect(result.code).toBe(1);
  });

  test("writes credentials and rejects to private files, and never over one that exists", async () => {
    await project.run([...SAMPLE, "--out", "out.jsonl", "--rejects", "rejects.jsonl"]);
    expect(parseLines(project.read("rejects.jsonl"))[0]).toMatchObject({
      row: 10,
      key: "00739",
      column: "gender",
      code: "unknown_code",
    });
    expect(statSync(join(project.cwd, "out.jsonl")).mode & 0o777).toBe(0o600);
    const before = project.read("out.jsonl");
    expect((await project.run([...SAMPLE, "--out", "out.jsonl", "--rejects", "other.jsonl"])).code).toBe(2);
    expect(project.read("out.jsonl")).toBe(before);
    expect(existsSync(join(project.cwd, "other.jsonl"))).toBe(false);
  });

  test("traces a fault found after mapping to its column", async () => {
    const result = await project.issue(["p1,A,1990-01-01,", "p2,B,2999-01-01,active"]);
    expect(result.stderr).toMatch(/row 2, column enrollment_status: .*required/);
    expect(result.stderr).toMatch(/row 3/);
    expect(result.stdout).toBe("");
  });

  test("--dry-run signs nothing and needs no key", async () => {
    const result = await project.run([...SAMPLE, "--dry-run", "--key", "missing.jwk"]);
    expect(result).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("27 good, 2 refused"),
    });
  });

  test("--strict signs nothing unless every row is good", async () => {
    expect(await project.run([...SAMPLE, "--strict"])).toMatchObject({ code: 1, stdout: "" });
    expect((await project.issue(people(3), "--strict")).json()).toHaveLength(3);
  });

  test("--keep-codes signs the registry's codes, which a verifier maps on to its own", async () => {
    const { stdout } = await project.run([...SAMPLE, "--keep-codes"]);
    const [result] = (
      await project.run(["verify", "-", "--json", "--system", "openimis", "--to", "dci"], stdout)
    ).json();
    expect([result.payload.credentialSubject.gender, result.claims.gender]).toEqual(["F", "2"]);
  });

  test("--explain shows each cell, code and formula step of one record", async () => {
    const { stdout } = await project.run([...SAMPLE, "--explain", "00733", "--now", "2026-03-01"]);
    expect(stdout).toContain('column "gender" holds "F", mapped from openimis to "female"');
    expect(stdout).toContain("@years(@today - date_of_birth) = 11");
    expect(stdout).toContain("age >= 18 = false");
    expect(stdout).not.toMatch(/Amina|eyJ/);
  });

  test("reads JSON Lines with nested objects and a holder's key", async () => {
    const holder_key = publicKeyOf(await createKey());
    const row = { id: "1", holder_key, enrollment: { enrollment_status: "active" } };
    const [{ credential }] = (await project.issue(`${JSON.stringify(row)}\n`)).json();
    expect(partsOf(credential).payload.cnf.jwk.x).toBe(holder_key.x);
  });

  test("reads a key in PEM", async () => {
    const jwk = JSON.parse(project.read("issuer-key.jwk"));
    project.write(
      "key.pem",
      createPrivateKey({ key: jwk, format: "jwk" }).export({ format: "pem", type: "pkcs8" }),
    );
    const { stdout } = await project.issue(people(1), "--key", "key.pem");
    expect((await project.run(["verify", "-"], stdout)).code).toBe(0);
  });

  test.each([
    [["--credential", "EnrolmentCredential"], 'Did you mean "EnrollmentCredential"'],
    [["--system", "openimiss"], 'Did you mean "openimis"'],
    [["--key", "nowhere.jwk"], "Cannot read nowhere.jwk: no such file"],
    [["--key", "trust.yaml"], "trust.yaml: The key is neither"],
    [["--issuer", "registry"], "The issuer is a URL"],
    [["--now", "2026-02-30"], "Write a real date"],
    [["--keep-codes"], "system"],
  ])("with %j exits 2 and says why", async (flags, message) => {
    expect(await project.issue(people(1), ...flags)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});

describe("init and keys create", () => {
  test("init writes nothing where a project already is", async () => {
    const key = project.read("issuer-key.jwk");
    expect(await project.run(["init"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("already exist"),
    });
    expect(project.read("issuer-key.jwk")).toBe(key);
  });

  test("keys create writes a private key once, and prints only its public half", async () => {
    const args = ["keys", "create", "--out", "new.jwk", "--alg", "EdDSA"];
    const [printed] = (await project.run(args)).json();
    const key = JSON.parse(project.read("new.jwk"));
    expect(printed).toEqual({ keys: [{ ...key, d: undefined }] });
    expect(statSync(join(project.cwd, "new.jwk")).mode & 0o777).toBe(0o600);
    expect((await project.run(args)).code).toBe(2);
    expect(JSON.parse(project.read("new.jwk"))).toEqual(key);
  });

  test("a misspelt key in the project file is a fault with its line", async () => {
    const other = await newProject();
    other.write("claimsmith.yaml", "issuer: https://a.example\nstroe: x.db\n");
    expect((await other.issue(people(1))).stderr).toContain(
      'claimsmith.yaml:2: Unknown key "stroe". Did you mean "store"?',
    );
  });
});
