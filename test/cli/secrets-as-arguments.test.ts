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
