import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";

test.each([
  ["http://127.0.0.1:8080", "http://127.0.0.1:8080", "http://127.0.0.1:8080/model/"],
  ["http://localhost:9000/births", "http://localhost:9000", "http://localhost:9000/model/"],
  ["https://births.example.org", undefined, "https://births.example.org/model/"],
  ["http://births.example.org", "https://registry.example.gov", "https://registry.example.gov/model/"],
])("init --issuer %s sets the url to %s and the base_uri to %s", async (issuer, url, baseUri) => {
  const cwd = folderWith();
  expect((await cli(["init", "--issuer", issuer], { cwd })).code).toBe(0);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  expect(read("claimsmith.yaml").match(/^url: (\S+)/m)?.[1]).toBe(url);
  expect(read("model/_meta.yaml")).toContain(`base_uri: ${baseUri}\n`);
});
