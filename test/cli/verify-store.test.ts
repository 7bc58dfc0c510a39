import { expect, test } from "vitest";
import { newProject, people } from "../support/project.ts";

test("verify does not take a status from a store that did not issue the credential", async () => {
  const { issue, run } = await newProject();
  // Not an origin that the trust file allows, so the verifier opens no connection.
  const url = ["--url", "https://lists.invalid"];
  const [{ credential }] = (
    await issue(people(1), ...url, "--now", new Date(Date.now() - 9000).toJSON())
  ).json();
  await run(["status", "revoke", "p1"]);
  await issue(people(1), ...url, "--store", "trial.db");
  const refusal = async (...flags) =>
    (await run(["verify", "-", "--json", ...flags], credential)).json()[0].errors[0]?.code;
  expect(await refusal()).toBe("revoked");
  expect(await refusal("--store", "trial.db")).toBe("status_unavailable");
});
