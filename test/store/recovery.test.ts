import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { keysOf } from "../support/operator.ts";
import { csv, people } from "../support/project.ts";
import { ENROLLMENTS, releasedProject, STORE_KINDS } from "../support/released-project.ts";
import { newService } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { entryOf, refusal, sqlOn, withHistory } from "../support/upkeep.ts";

const RECOVER = ["store", "recover", "public"];
const renamed = (rows, index) => rows.with(index, rows[index].replace("Name", "Other"));

/** Three people with credentials, and a published list. */
async function started(newStore) {
  const project = await withHistory(newStore);
  const lines = (await project.sync(people(3))).json();
  await project.publish();
  return { ...project, lines };
}

onBothStores("status publish", (newStore) => {
  test("writes nothing over the lists of a second store, though nothing is revoked", async () => {
    const { use, sync, publish, published, run } = await started(newStore);
    const before = published();
    use(await newStore());
    await sync(people(3));
    expect(await publish()).toMatchObject(refusal(/wrong_store.*status.1 was published from another store/));
    expect(await run(RECOVER)).toMatchObject(refusal(/wrong_store/));
    expect(published()).toEqual(before);
    expect((await publish("elsewhere")).code).toBe(0);
  });

  test.each([
    ["a revocation", ({ run }) => run(["status", "revoke", "p1"]), /1 revocation that this store would undo/],
    ["a suspension", ({ run }) => run(["status", "suspend", "p1"]), /later state/],
    ["a new credential", ({ sync }) => sync(people(4)), /later state/],
  ])("refuses a restored or left-behind store that has missed %s", async (_name, change, cause) => {
    const project = await started(newStore);
    const old = await project.copy();
    await change(project);
    await project.publish();
    const before = project.published();
    project.use(old);
    expect(await project.publish()).toMatchObject(refusal(cause));
    expect(project.published()).toEqual(before);
  });

  test("records the time of a publish, but not of one that is refused", async () => {
    const { publish, store, write } = await started(newStore);
    const recorded = () =>
      sqlOn(store(), "select value from claimsmith_settings where name = 'published_at'");
    expect((await publish()).code).toBe(0);
    const times = await recorded();
    expect(times).toMatchObject([{ value: String(Date.parse("2021-03-01T09:03:00Z") / 1000) }]);
    write("public/status/1", "damaged");
    expect(await publish()).toMatchObject(refusal(/invalid_status_list/));
    expect(await recorded()).toEqual(times);
  });

  test("lets a moved store go on, and a suspension end", async () => {
    const { use, copy, run, verdicts, lines } = await started(newStore);
    await run(["status", "suspend", "p1"]);
    expect(await verdicts(lines)).toEqual(["suspended", "valid", "valid"]);
    use(await copy());
    await run(["status", "reinstate", "p1"]);
    await run(["status", "revoke", "p2"]);
    expect(await verdicts(lines)).toEqual(["valid", "revoked", "valid"]);
  });

  test("refuses to undo a revocation whose row was deleted by SQL, which recover then keeps", async () => {
    const { run, publish, store, verdicts, lines } = await started(newStore);
    await run(["status", "revoke", "p1"]);
    await publish();
    await sqlOn(store(), "delete from claimsmith_credentials where record_key = 'p1' returning id");
    expect(await publish()).toMatchObject(refusal(/store_behind.*1 revocation/));
    await run(RECOVER);
    expect(await verdicts(lines)).toEqual(["revoked", "valid", "valid"]);
  });

  test("refuses to replace a list that it can't read, and takes turns with another publish", async () => {
    const { write, read, publish } = await started(newStore);
    expect((await Promise.all([publish(), publish()])).map(({ code }) => code)).toEqual([0, 0]);
    write("public/status/1", read("public/status/1").slice(0, 200));
    expect(await publish()).toMatchObject(refusal(/status.1 can't be read/));
  });

  test("stops the nightly job before it issues from a missing store", async () => {
    const { use, run, cwd } = await started(newStore);
    use(await newStore());
    const night = await run(["sync", "--out-dir", "issued", "--publish", "public", "--json"]);
    expect([night.code, ...night.json()]).toMatchObject([
      2,
      { new_problems: 1, published: false, publish_error: { code: "no_store" }, registries: [] },
    ]);
    expect(existsSync(join(cwd, "issued"))).toBe(false);
    expect(await run(["runs"])).toMatchObject(refusal(/no_store/));
  });
});

describe.each(STORE_KINDS)("the lists that the first release published from %s", (kind) => {
  const PUBLISH = ["status", "publish", "--out", "public"];

  test("are replaced by their own store, at the same address, and by no other", async () => {
    const { run, read } = await releasedProject(kind);
    const before = read("public/status/1");
    await run(["issue", ...ENROLLMENTS, "--store", "second.db"]);
    expect(await run([...PUBLISH, "--store", "second.db"])).toMatchObject(refusal(/wrong_store/));
    expect(read("public/status/1")).toBe(before);
    expect((await run(PUBLISH)).code).toBe(0);
    const claimsOf = (token) => JSON.parse(Buffer.from(token.split(".")[1], "base64url"));
    expect(claimsOf(read("public/status/1")).sub).toBe(claimsOf(before).sub);
  });

  test("keep their revocations through a recovery into a new store", async () => {
    const { run, read } = await releasedProject(kind);
    const listOf = () =>
      JSON.parse(Buffer.from(read("public/status/1").split(".")[1], "base64url")).status_list;
    const before = listOf();
    expect((await run([...RECOVER, "--store", "new.db", "--new-store"])).code).toBe(0);
    expect((await run([...PUBLISH, "--store", "new.db"])).code).toBe(0);
    expect(listOf()).toEqual(before);
  });
});

onBothStores("store recover", (newStore) => {
  /** After the backup, p1 is revoked, p2 suspended, p4 and p5 issued, and p5 revoked. Then the backup is restored. */
  async function restored(more = async () => []) {
    const project = await started(newStore);
    await project.run(["store", "backup", "backup.db"]);
    const later = (await project.sync(people(5))).json();
    await project.run(["status", "revoke", "p1", "p5"]);
    await project.run(["status", "suspend", "p2"]);
    later.push(...(await more(project)));
    await project.publish();
    project.use(await project.copy("backup.db"));
    return { ...project, later };
  }

  test("is demanded before a backup signs, offers or serves anything", async () => {
    const { sync, issue, run, publish, store, read, lines } = await restored();
    const offers = ["offers", "-", "--credential", "EnrollmentCredential"];
    for (const result of [
      await sync(people(5)),
      await issue(people(1)),
      await run(offers, csv(people(1))),
      await publish("empty"),
    ])
      expect(result).toMatchObject({
        ...refusal(/store_behind.*backup from 2021.*store recover/),
        stdout: "",
      });
    const key = JSON.parse(read("issuer-key.jwk"));
    const network = { resolve: () => Promise.reject(new Error("There is no network in this test.")) };
    const service = await newService({ store: store(), key, network, now: () => new Date("2021-03-02") });
    const verified = await service.api("/verify", { presentation: lines[0].credential, key_binding: false });
    expect(verified.body.errors).toMatchObject([{ code: "status_unavailable" }]);
    for (const path of ["/status/1", "/health"]) expect((await service.request(path)).status).toBe(503);
  });

  test("takes in revocations and suspensions, which no sync undoes, and gives no entry out twice", async () => {
    const { run, sync, verdicts, lines, later } = await restored();
    const recovery = await run(RECOVER);
    expect(recovery.json()).toMatchObject([
      { key: "p1", status: "revoked" },
      { key: "p2", status: "suspended" },
    ]);
    expect(recovery.stderr).toMatch(/1 credential revoked, 1 suspended, and 1 kept/);
    const fresh = (await sync(renamed(renamed(people(4), 0), 1))).json();
    expect(fresh.map(({ key }) => key)).toEqual(["p2", "p4"]);
    expect(fresh.map((line) => entryOf(line).uri)).not.toContain(entryOf(lines[0]).uri);
    expect(await verdicts([...lines, ...later, ...fresh])).toEqual([
      "revoked",
      "revoked",
      "valid",
      "valid",
      "revoked",
      "suspended",
      "valid",
    ]);

    expect((await run(["store", "recover", "--revoke-unknown"])).code).toBe(0);
    await run(["status", "reinstate", "p2"]);
    expect(await verdicts([lines[2], ...later, ...fresh])).toEqual([
      "valid",
      "revoked",
      "revoked",
      "valid",
      "valid",
    ]);
  });

  test("prints the stopped records in the form that issue --keys reads", async () => {
    const { run, write, issue, verdicts } = await restored();
    write("stopped.jsonl", (await run(RECOVER)).stdout.split("\n")[0]);
    const result = await issue(people(3), "--keys", "stopped.jsonl", "--include-stopped");
    expect([keysOf(result), await verdicts(result.json())]).toEqual([["p1"], ["valid"]]);
  });

  test("takes over a list that is newer than the backup", async () => {
    const { run, cwd, sync, verdicts, later } = await restored(async ({ issue, run }) => {
      const result = await issue(people(2, "q"), "--url", "https://status.example.gov");
      await run(["status", "revoke", "q1"]);
      return result.json();
    });
    expect((await run(RECOVER)).stderr).toContain("Read 2 status lists");
    const fresh = (await sync(people(4))).json();
    expect(await verdicts([...later.slice(2), ...fresh])).toEqual(["revoked", "valid", "valid"]);
    expect(readdirSync(join(cwd, "public/status"))).toHaveLength(3);
  });

  test("believes no list whose signature is wrong, and then changes nothing", async () => {
    const { run, read, write, sync } = await restored();
    const [header, payload, signature] = read("public/status/1").split(".");
    const claims = { ...JSON.parse(Buffer.from(payload, "base64url")), ttl: 1 };
    write(
      "public/status/1",
      [header, Buffer.from(JSON.stringify(claims)).toString("base64url"), signature].join("."),
    );
    expect(await run(RECOVER)).toMatchObject(refusal(/invalid_signature.*status.1/));
    expect((await run(["status", "show", "p1"])).stdout).toContain("p1: valid");
    expect(await sync(people(4))).toMatchObject(refusal(/store_behind/));
  });

  test("needs a folder with lists, or to be told that there is none", async () => {
    const { run, cwd, sync, lines } = await restored();
    mkdirSync(join(cwd, "empty"));
    expect(await run(["store", "recover", "empty"])).toMatchObject(refusal(/empty has no status/));
    expect(await run(["store", "recover"])).toMatchObject(refusal(/--without-lists/));
    expect(await run(["store", "recover", "--revoke-unknown"])).toMatchObject(refusal(/store_behind/));
    expect((await run(["store", "recover", "--without-lists"])).stderr).toContain(
      "No revocation was taken in",
    );
    expect(entryOf((await sync(people(4))).json()[0]).uri).not.toBe(entryOf(lines[0]).uri);
  });

  test("has a rotation and a withdrawal since the backup repeated first", async () => {
    let kid = "";
    const { run, sync, read } = await restored(async ({ run, read, keep }) => {
      ({ kid } = JSON.parse(read("issuer-key.jwk")));
      keep("issuer-key.jwk", "old.jwk");
      await run(["keys", "rotate"]);
      await run(["keys", "withdraw", "--", kid]);
      return [];
    });
    expect(await sync(people(3))).toMatchObject(refusal(/store_behind/));
    expect(await run(RECOVER)).toMatchObject(refusal(/invalid_key.*keys rotate --key/));
    await run(["keys", "rotate", "--key", "old.jwk", "--to", "issuer-key.jwk"]);
    expect(await run(RECOVER)).toMatchObject(refusal(/no longer publishes the key.*keys withdraw/));
    await run(["keys", "withdraw", "--", kid]);
    expect((await run(RECOVER)).code).toBe(0);
    await run(["status", "publish", "--out", "public"]);
    expect(read("public/did.json")).not.toContain(kid);
  });

  test("mends what a store that was restored by other means issued before it", async () => {
    const { copy, sync, run, publish, use, verdicts, lines } = await started(newStore);
    const old = await copy();
    const lost = (await sync(people(5))).json();
    await run(["status", "revoke", "p1", "p5"]);
    await publish();
    use(old);
    const rows = [...renamed(people(3), 0), ...people(1, "q")];
    const hasty = (await sync(rows)).json();
    expect(hasty.map(entryOf)).toEqual(lost.map(entryOf));
    expect(keysOf(await run(RECOVER))).toEqual(["p1"]);
    const fresh = (await sync(rows)).json();
    expect(fresh.map(({ key }) => key)).toEqual(["q1"]);
    expect(await verdicts([...lines, ...hasty, ...fresh])).toEqual([
      "revoked",
      "valid",
      "valid",
      "revoked",
      "revoked",
      "valid",
    ]);
  });

  test("stops no record whose other credential was spared, withdraws offers, and heeds no older list", async () => {
    const { run, issue, sync, publish, use, copy, verdicts, lines } = await started(newStore);
    const second = (await issue(people(1))).json();
    await run(["offers", "-", "--credential", "EnrollmentCredential"], csv(people(3).slice(2)));
    await run(["store", "backup", "backup.db"]);
    await sync(people(3), "--drop-duplicates");
    await publish();
    use(await copy("backup.db"));
    expect(await run(RECOVER)).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("Withdrew 1 offer"),
    });
    await run(["status", "suspend", "p2"]);
    await publish();
    await run(["status", "reinstate", "p2"]);
    await run(RECOVER);
    expect(await verdicts([...lines, ...second])).toEqual(["revoked", "valid", "valid", "valid"]);
  });

  test("with no backup, makes a store only when asked", async () => {
    const { run, publish, use, sync, verdicts, lines } = await started(newStore);
    await run(["status", "revoke", "p1"]);
    await publish();
    use(await newStore());
    expect(await run(RECOVER)).toMatchObject(refusal(/no_store.*--new-store/));
    await run([...RECOVER, "--new-store"]);
    const fresh = (await sync(people(3).slice(1))).json();
    expect(await verdicts([...lines, ...fresh])).toEqual(["revoked", "valid", "valid", "valid", "valid"]);
    await run(["store", "recover", "--revoke-unknown"]);
    expect(await verdicts([...lines, ...fresh])).toEqual(["revoked", "revoked", "revoked", "valid", "valid"]);
  });
});
