import { expect, test } from "vitest";
import { newProject, people } from "../support/project.ts";

const project = await newProject();
const key = project.read("issuer-key.jwk");
const { stdout: line } = await project.issue(people(1));

test.each([
  ["issue --key", ["issue", "people.csv", "--credential", "EnrollmentCredential", "--key", key]],
  ["keys rotate --to", ["keys", "rotate", "--to", key]],
  ["keys rotate --key", ["keys", "rotate", "--key", key, "--to", "issuer-key.jwk"]],
])("%s does not repeat a key that is given in place of its file", async (_name, args) => {
  const { code, stderr } = await project.run(args);
  expect([code, stderr]).toEqual([2, expect.stringContaining("not the key itself")]);
  expect(stderr).not.toContain(JSON.parse(key).d);
});

test("verify does not repeat a line of credentials that is given in place of its file", async () => {
  const { code, stderr } = await project.run(["verify", line]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("Give a file")]);
  expect(stderr).not.toContain("eyJ");
});

const SECRET = "hunter2-4711";
const MODULE = "module-path=/no/such.so";
const ISSUE = ["issue", "registry.csv", "--credential", "EnrollmentCredential"];

test.each([
  ["a passphrase in place of its file", ["keys", "create", "--out", "new.pem", "--passphrase", SECRET]],
  [
    "a passphrase in place of its variable",
    ["keys", "create", "--out", "a", "--passphrase", `env:${SECRET}`],
  ],
  ["a PIN in place of its file", [...ISSUE, "--key", `pkcs11:object=a?${MODULE}&pin-source=${SECRET}`]],
  ["the PIN of a URI with a mistyped scheme", [...ISSUE, "--key", `pkcs:object=a?pin-value=${SECRET}`]],
  ["the PIN of a URI given as a certificate", [...ISSUE, "--certificate", `pkcs11:?pin-value=${SECRET}`]],
  ["the PIN of a URI given to an unknown flag", [...ISSUE, `--kye=pkcs11:?pin-value=${SECRET}`]],
])("no message repeats %s", async (_name, args) => {
  const { code, stderr } = await project.run(args);
  expect([code, stderr]).toEqual([2, expect.stringContaining("error")]);
  expect(stderr).not.toContain("hunter");
});

test.each([
  ["is not YAML", `key: "pkcs11:object=a?${MODULE}&pin-value=${SECRET}`],
  ["has a space after the scheme", `key: pkcs11: object=a?${MODULE}&pin-value=${SECRET}`],
  ["has a list for its passphrase", `passphrase: [${SECRET}]`],
])("a project file that %s is refused unquoted", async (_name, text) => {
  const { run, write } = await newProject();
  write("claimsmith.yaml", text);
  const { code, stderr } = await run(ISSUE);
  expect([code, stderr]).toEqual([2, expect.stringContaining("claimsmith.yaml:")]);
  expect(stderr).not.toContain("hunter");
});
