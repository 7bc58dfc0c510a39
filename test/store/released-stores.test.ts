// test/fixtures/store-v1 was written by the release that defined version 1, with a key made for tests alone.
// Never write it again: a later release passes by migrating it.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { publicKeyOf } from "../../src/index.ts";
import { parseLines } from "../support/cli.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { ISSUER, partsOf } from "../support/issuing.ts";
import { newProject, people } from "../support/project.ts";
import { hasPostgres, newPostgresStore, onPostgres } from "../support/stores.ts";

const fixture = (name) => join(ROOT, "test/fixtures/store-v1", name);
const read = (name) => readFileSync(fixture(name), "utf8");
const NOW = ["--now", "2026-04-01"];

const restore = {
  async sqlite() {
    const file = join(folderWith(), "store.db");
    copyFileSync(fixture("store.db"), file);
    return file;
  },
  async postgres() {
    const address = await newPostgresStore();
    await onPostgres(read("postgres.sql"), address);
    return address;
  },
};

describe.each(["sqlite", "postgres"])("a version 1 store in %s", (kind) => {
  test.skipIf(kind === "postgres" && !hasPostgres)("opens whole, and goes on from where it was", async () => {
    const project = await newProject({ store: await restore[kind]() });
    project.write("issuer-key.jwk", read("test-key.jwk"));
    project.write(
      "trust.yaml",
      JSON.stringify({ issuers: [{ id: ISSUER, keys: [publicKeyOf(JSON.parse(read("test-key.jwk")))] }] }),
    );
    const lines = parseLines(read(`${kind}-credentials.jsonl`));
    expect(await project.verdicts(lines, ...NOW)).toEqual(["valid", "revoked", "suspended"]);
    expect((await project.run(["status", "show", "revoked"])).stdout).toContain("revoked (manual): made up");
    expect(await project.sync(read("registry.csv"), ...NOW)).toMatchObject({ code: 0, stdout: "" });

    const all = [...lines, ...(await project.issue(people(3), ...NOW)).json()];
    expect(
      new Set(all.map(({ credential }) => partsOf(credential).payload.status.status_list.idx)).size,
    ).toBe(6);
    await project.run(["status", "revoke", "valid", ...NOW]);
    expect(await project.verdicts(all, ...NOW)).toEqual([
      "revoked",
      "revoked",
      "suspended",
      "valid",
      "valid",
      "valid",
    ]);
  });
});
