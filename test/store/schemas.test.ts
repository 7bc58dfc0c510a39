import { randomBytes } from "node:crypto";
import { describe, expect, onTestFinished, test } from "vitest";
import { openStore } from "../../src/store/store.ts";
import { queueSchema } from "../../src/store/tasks.ts";
import { SERVER_URLS } from "../support/databases.ts";
import { newProject, people } from "../support/project.ts";
import { hasPostgres, newPostgresStore, onPostgres, schemaOf } from "../support/stores.ts";
import { opened, stoppedWriter } from "../support/writers.ts";
import { readSource } from "../table/read.ts";

const withParameters = (parameters) => `${SERVER_URLS.postgres}?${new URLSearchParams(parameters)}`;
const tablesIn = async (schema) =>
  (await onPostgres(`select tablename from pg_tables where schemaname = '${schema}'`)).length;

/** A name that is safe only when quoted. The schema is dropped after the test. */
async function oddSchema() {
  const name = `Odd"; $1 -- ${randomBytes(4).toString("hex")}`;
  const quoted = `"${name.replaceAll('"', '""')}"`;
  await onPostgres(`create schema ${quoted}`);
  onTestFinished(() => onPostgres(`drop schema ${quoted} cascade`));
  return { name, quoted };
}

describe.skipIf(!hasPostgres)("the store's schema", () => {
  test("is still found, and locked, after `create schema authorization current_user`", async () => {
    // In a database of its own, since the new schema would lead every other test's search path.
    const database = `store_${randomBytes(8).toString("hex")}`;
    await onPostgres(`create database ${database}`);
    onTestFinished(() => onPostgres(`drop database ${database} with (force)`));
    const store = Object.assign(new URL(SERVER_URLS.postgres), { pathname: database }).href;
    const project = await newProject({ store });
    const issued = (await project.sync(people(2))).json();
    const before = await opened(store);

    await onPostgres("create schema authorization current_user", store);
    expect(await project.sync(people(2))).toMatchObject({ code: 0, stdout: "" });
    await project.run(["status", "revoke", "p1"]);
    expect(await project.verdicts(issued)).toEqual(["revoked", "valid"]);
    expect(await onPostgres("select from pg_tables where schemaname = current_user", store)).toEqual([]);

    const after = await opened(store, { waitMilliseconds: 200 });
    expect(await after.read(queueSchema)).toBe("claimsmith_jobs");
    onTestFinished(await before.tryLock("Type", "exclusive"));
    expect(await after.tryLock("Type", "shared")).toBeUndefined();
    await stoppedWriter(before);
    await expect(after.write(async () => {})).rejects.toThrow(/stayed locked/);
  });

  test("is the one that schema= names, for a store and for a source", async () => {
    const { name, quoted } = await oddSchema();
    const store = withParameters({ schema: name });
    const project = await newProject({ store });
    const issued = (await project.issue(people(2))).json();
    await project.run(["status", "revoke", "p2"]);
    expect(await project.verdicts(issued)).toEqual(["valid", "revoked"]);
    expect(await onPostgres(`select id from ${quoted}.claimsmith_credentials`)).toHaveLength(2);
    expect((await readSource(store, { query: "select id from claimsmith_credentials" })).rows).toHaveLength(
      2,
    );
  });

  test("is not started afresh where schema= was passed over before", async () => {
    const address = await newPostgresStore();
    await opened(address);
    const empty = schemaOf(await newPostgresStore());
    await expect(openStore(`${address}&schema=${empty}`, { create: true })).rejects.toThrow(
      `"${empty}", which has no store, while "${schemaOf(address)}" has one`,
    );
    expect(await tablesIn(empty)).toBe(0);
  });

  test.each([
    [{ schema: "no_such_schema" }, /no schema "no_such_schema"/],
    [{ options: "-c search_path=no_such_schema" }, /no schema on its search path/],
  ])("must exist: %o", async (parameters, message) => {
    await expect(openStore(withParameters(parameters), { create: true })).rejects.toThrow(message);
  });
});
