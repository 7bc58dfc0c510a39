import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { addVerify } from "../../src/cli/commands/verify.ts";
import { present } from "../../src/holder/present.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { outsideData } from "../support/outside-data.ts";

const data = JSON.parse(readFileSync(outsideData("sd-jwt", "presentations.json"), "utf8"));
const cwd = folderWith({
  "trust.json": JSON.stringify({ issuers: [{ id: data.issuer, keys: [data.issuer_jwk] }] }),
});

async function verify(stdin, ...flags) {
  const args = ["verify", "-", "--trust", "trust.json", "--any-type", "--json", "--now", data.now, ...flags];
  return (await cli(args, { cwd, stdin, commands: [addVerify] })).json()[0];
}

test("all 27 presentations are there", () => {
  expect(data.cases).toHaveLength(27);
});

test.each(data.cases)("$name verifies to the expected payload", async (sample) => {
  const binding = sample.key_binding ? ["--audience", data.audience, "--nonce", data.nonce] : [];
  const { errors, payload } = await verify(sample.presentation, ...binding);
  expect(errors).toEqual([]);
  expect(payload).toEqual(sample.expected_payload);
});

test.each(data.cases)(
  "$name as issued keeps every disclosure when we present all its claims",
  async ({ issuance }) => {
    const { payload } = await verify(issuance, "--no-key-binding");
    expect(await present(issuance, { disclose: Object.keys(payload) })).toBe(issuance);
  },
);
