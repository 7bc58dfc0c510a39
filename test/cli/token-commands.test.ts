import { describe, expect, test } from "vitest";
import { addInspect } from "../../src/cli/commands/inspect.ts";
import { addPresent } from "../../src/cli/commands/present.ts";
import { addVerify } from "../../src/cli/commands/verify.ts";
import { LIMITS } from "../../src/limits.ts";
import { certificate } from "../support/certificates.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import {
  CHALLENGE,
  cnf,
  credential,
  enrolled,
  holderKey,
  ISSUER,
  NOW,
  pinned,
  sd,
  statusAt,
  statusList,
} from "../support/tokens.ts";

const commands = [addPresent, addInspect, addVerify];
const bearer = await credential();
const bound = await credential({ cnf });
const issuedLine = (key, token) => JSON.stringify({ key, credential: token });
const leaf = await certificate("Leaf", { uris: [ISSUER] });
const cwd = folderWith({
  "trust.json": JSON.stringify({ issuers: [pinned] }),
  "holder.jwk": JSON.stringify(holderKey),
  "bound.txt": bound,
  "list.jwt": await statusList(),
  "pki/trust.yaml": `issuers:\n  - id: ${ISSUER}\n    certificates: roots.pem\n`,
  "pki/roots.pem": leaf.pem,
  "faulty.yaml": `issuers:\n  - id: ${ISSUER}\n    resolve: true\n    sytem: dci\n  - id: urn:b\n    keys:\n      - { kty: EC }\n`,
});
const run = (args, stdin) => cli(args, { cwd, stdin, commands });
const CLOCK = ["--now", NOW.toISOString()];
const BINDING = ["--audience", CHALLENGE.audience, "--nonce", CHALLENGE.nonce];
const verify = (stdin, ...flags) => run(["verify", "-", "--trust", "trust.json", ...CLOCK, ...flags], stdin);

test("a bound presentation shows the verifier the chosen claim and no other", async () => {
  const presented = await run([
    "present",
    "bound.txt",
    "--disclose",
    "age_over_18",
    "--holder-key",
    "holder.jwk",
    ...BINDING,
    ...CLOCK,
  ]);
  expect(await verify(presented.stdout, ...BINDING)).toMatchObject({
    code: 0,
    stderr: "",
    stdout: `VALID EnrollmentCredential from ${ISSUER} (line 1)
  claims:
    type: Person
    enrollment.type: Enrollment
    enrollment.enrollment_status: active
    enrollment.is_enrolled: true
    age_over_18: true
  checks: signature passed, key binding passed, status skipped, schema passed
`,
  });
});

describe("verify", () => {
  test("gives a result for every line, with its key, and exits 1 when one is refused", async () => {
    const lines = [
      issuedLine("007", bearer),
      "",
      "garbage",
      '{"key": "8"}',
      "{",
      "A".repeat(3 * LIMITS.tokenBytes),
      bearer,
    ];
    const { code, json, stderr } = await verify(lines.join("\n"), "--json");
    expect(json().map(({ key, valid, errors }) => [key, valid || errors[0].code])).toEqual([
      ["007", true],
      [undefined, "malformed_token"],
      ["8", "malformed_token"],
      [undefined, "malformed_token"],
      [undefined, "limit_exceeded"],
      [undefined, true],
    ]);
    expect([code, stderr]).toEqual([1, "6 checked: 2 valid, 4 refused.\n"]);
  });

  test.each([
    ["UTF-8 with a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ])("reads a file of many chunks in %s, with CRLF", async (_name, encodeText) => {
    const keys = Array.from({ length: 150 }, (_, index) => `ሰላም${index}`);
    const folder = folderWith({
      tokens: encodeText(keys.map((key) => `${issuedLine(key, bearer)}\r\n`).join("")),
    });
    const { code, json } = await run([
      "verify",
      `${folder}/tokens`,
      "--trust",
      "trust.json",
      "--json",
      ...CLOCK,
    ]);
    expect([code, json().map(({ key }) => key)]).toEqual([0, keys]);
  });

  test.each([
    ["an empty input", "\n \n", [], "no token"],
    ["an audience alone", bearer, ["--audience", "a"], "go together"],
    ["an empty nonce", bearer, ["--audience", "a", "--nonce", ""], "empty"],
    ["a waiver beside a nonce", bearer, [...BINDING, "--no-key-binding"], "cannot be used with"],
    ["a waiver beside a list", bearer, ["--no-status", "--status-list", "list.jwt"], "cannot be used with"],
    ["a list that is no JWT", bearer, ["--status-list", "trust.json"], "trust.json"],
    ["an unknown system", bearer, ["--to", "dhis"], "dhis2"],
  ])("exits 2 for %s", async (_name, stdin, flags, words) => {
    expect(await verify(stdin, ...flags)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(words),
    });
  });

  test("needs --no-key-binding for a bound credential", async () => {
    expect(await verify(bound)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("error (key_binding_required)"),
    });
    expect((await verify(bound, "--no-key-binding")).code).toBe(0);
  });

  test("checks status from a file, unless it is waived", async () => {
    const revoked = await credential(statusAt(1));
    expect((await verify(revoked, "--status-list", "list.jwt", "--json")).json()).toMatchObject([
      { errors: [{ code: "revoked" }] },
    ]);
    expect((await verify(revoked, "--no-status")).code).toBe(0);
  });

  test("finds certificates beside the trust file", async () => {
    const token = await credential({}, { key: leaf.jwk, header: { x5c: [leaf.x5c] } });
    expect((await verify(token, "--trust", "pki/trust.yaml")).code).toBe(0);
  });

  test("reports each fault of the trust file with its line", async () => {
    const { code, stderr } = await verify(bearer, "--trust", "faulty.yaml");
    expect(code).toBe(2);
    expect(stderr).toContain(
      'faulty.yaml:4: Unknown key "sytem". Did you mean "system"?\nfaulty.yaml:7: The key is not',
    );
  });

  test("lets no claim or key forge a line of the report", async () => {
    const token = await credential({ credentialSubject: enrolled({ given_name: sd("A\nVALID \u001b[2J") }) });
    const { stdout } = await verify(issuedLine("1\nVALID", token));
    expect(stdout.match(/^VALID/gm)).toHaveLength(1);
    expect(stdout).toContain("given_name: A\\u000aVALID \\u001b[2J");
  });

  test("does not repeat a token that was given in place of a file", async () => {
    const { code, stderr } = await run(["verify", bearer, "--trust", "trust.json"]);
    expect([code, stderr.includes("eyJ")]).toEqual([2, false]);
  });
});

describe("present", () => {
  test("goes on past a person who lacks the claim, and keeps keys with --json", async () => {
    const lacking = await credential({ credentialSubject: enrolled() });
    const stdin = `${issuedLine("1", lacking)}\n${issuedLine("2", bearer)}`;
    const { code, stdout, stderr } = await run(
      ["present", "-", "--disclose", "given_name", "--disclose", "age_over_18", "--json"],
      stdin,
    );
    expect([code, stderr]).toEqual([1, expect.stringContaining("line 1 (unknown_claim)")]);
    expect((await verify(stdout, "--json")).json()).toMatchObject([
      { key: "2", claims: { given_name: "Amina", age_over_18: true } },
    ]);
  });

  test.each([
    ["a path that no credential has", ["--disclose", "age_over_81"], 'Did you mean "age_over_18"?'],
    ["an audience without a key", BINDING, "go together"],
    ["a file that is no key", ["--holder-key", "bound.txt", ...BINDING], "bound.txt"],
    ["a key in place of its file", ["--holder-key", JSON.stringify(holderKey), ...BINDING], "name of a file"],
  ])("exits 2 for %s", async (_name, flags, words) => {
    expect(await run(["present", "bound.txt", ...flags])).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining(words),
    });
  });
});

describe("inspect", () => {
  test("shows header, claims and disclosures, marked as not verified", async () => {
    const { stdout } = await run(["inspect", "bound.txt"]);
    expect(stdout).toMatch(
      /^NOT VERIFIED.*typ: dc\+sd-jwt.*2026-03-01T11:00.*given_name: Amina.*disclosures:/s,
    );
    expect((await run(["inspect", "bound.txt", "--json"])).json()).toMatchObject([
      { verified: false, payload: { iss: ISSUER } },
    ]);
  });

  test("exits 1 for a line that is no token", async () => {
    expect(await run(["inspect", "-"], "x")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("malformed_token"),
    });
  });
});
