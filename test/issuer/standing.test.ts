import { expect, test } from "vitest";
import { newProject, people } from "../support/project.ts";
import { onBothStores } from "../support/stores.ts";

const RENAMED = ["p1,Renamed,1990-01-01,active"];

onBothStores("a change by hand outlasts a sync", (newStore) => {
  /** The record's first credential is live, and its second was revoked as stale. */
  async function withStaleNewest(meanwhile = async () => {}) {
    const project = await newProject({ store: await newStore() });
    await project.issue(people(1));
    await project.issue(RENAMED);
    await meanwhile(project);
    expect(await project.sync(people(1))).toMatchObject({ code: 0, stdout: "" });
    return project;
  }

  test("when a record is revoked while it is gone from the registry, and then returns", async () => {
    const { sync, run } = await newProject({ store: await newStore() });
    await sync(people(2));
    await sync(people(1), "--force");
    const revoke = () => run(["status", "revoke", "p2", "--reason", "duplicate", "--json"]);
    await revoke();
    expect((await revoke()).json()[0].credentials[0].changes).toMatchObject([
      { cause: "gone" },
      { cause: "manual", reason: "duplicate" },
    ]);
    expect(await sync(people(2))).toMatchObject({ code: 0, stdout: "" });
  });

  test.each([
    ["revoke", []],
    ["suspend", ["suspended"]],
  ])("when the newest credential is already revoked: %s", async (action, expected) => {
    const { run, sync, verdicts } = await withStaleNewest();
    await run(["status", action, "p1"]);
    const lines = (await sync(RENAMED)).json();
    expect(await verdicts(lines)).toEqual(expected);
  });

  test("when the newest credential was revoked during a suspension that has ended", async () => {
    const { run, sync, verdicts } = await withStaleNewest(({ run }) => run(["status", "suspend", "p1"]));
    await run(["status", "reinstate", "p1"]);
    expect(await verdicts((await sync(RENAMED)).json())).toEqual(["valid"]);
  });
});
