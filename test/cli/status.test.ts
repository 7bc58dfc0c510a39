import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { certificate } from "../support/certificates.ts";
import { partsOf } from "../support/issuing.ts";
import { newProject, people } from "../support/project.ts";
import { referenceLibrary } from "../support/reference-library.ts";
import { onBothStores } from "../support/stores.ts";

onBothStores("status", (newStore) => {
  async function issued() {
    const project = await newProject({ store: await newStore() });
    const status = (...args) => project.run(["status", ...args, "--json"]);
    return { ...project, status, lines: (await project.issue(people(4))).json() };
  }

  test("revokes, suspends and reinstates", async () => {
    const { status, verdicts, lines } = await issued();
    await status("revoke", "p1");
    await status("suspend", "p2", "p3");
    await status("reinstate", "p3");
    expect(await verdicts(lines)).toEqual(["revoked", "suspended", "valid", "valid"]);
  });

  test("verify, in the issuer's project, reads statuses from the store with nothing published", async () => {
    const { status, run, lines } = await issued();
    await status("revoke", "p1");
    await status("suspend", "p2");
    const results = (
      await run(["verify", "-", "--json"], lines.map(({ credential }) => credential).join("\n"))
    ).json();
    expect(results.map(({ errors, checks }) => errors[0]?.code ?? checks.status)).toEqual([
      "revoked",
      "suspended",
      "passed",
      "passed",
    ]);
  });

  test("revocation is final", async () => {
    const { status, verdicts, lines } = await issued();
    await status("revoke", "p1");
    for (const action of ["reinstate", "suspend"]) {
      const result = await status(action, "p1");
      expect([result.code, result.json()[0].error.code]).toEqual([1, "already_revoked"]);
    }
    expect((await verdicts(lines))[0]).toBe("revoked");
  });

  test("logs each change with its time and reason", async () => {
    const { status } = await issued();
    await status("suspend", "p1", "--reason", "audit", "--now", "2026-04-01");
    await status("revoke", "p1", "--now", "2026-04-02");
    expect((await status("show", "p1")).json()[0].credentials[0].changes).toEqual([
      { time: "2026-04-01T00:00:00Z", status: "suspended", cause: "manual", reason: "audit" },
      { time: "2026-04-02T00:00:00Z", status: "revoked", cause: "manual", reason: null },
    ]);
  });

  test("takes many keys from a file, and names those that it does not know", async () => {
    const { status, write, verdicts, lines } = await issued();
    write("keys.txt", "\ufeffp1\r\n\r\nnobody\r\n p4 \r\n");
    const result = await status("revoke", "--keys", "keys.txt");
    expect(result.code).toBe(1);
    expect(result.json().map(({ key, status, error }) => [key, status ?? error.code])).toEqual([
      ["p1", "revoked"],
      ["nobody", "unknown_key"],
      ["p4", "revoked"],
    ]);
    expect(await verdicts(lines)).toEqual(["revoked", "valid", "valid", "revoked"]);
  });

  test("@sd-jwt/sd-jwt-vc sees our revocations", async () => {
    const { status, read, lines } = await issued();
    await status("revoke", "p1");
    await status("suspend", "p2");
    await status("publish", "--out", "public");
    const library = referenceLibrary(JSON.parse(read("issuer-key.jwk")), {
      statusListFetcher: async (uri) => read(`public${new URL(uri).pathname}`),
    });
    const outcomes = lines.map(({ credential }) =>
      library.verify(credential).then(
        () => "valid",
        (error) => error.code,
      ),
    );
    expect(await Promise.all(outcomes)).toEqual(["STATUS_INVALID", "STATUS_INVALID", "valid", "valid"]);
  });

  test("rotation signs with a new key, keeps publishing the old one, and causes no reissue", async () => {
    const { run, read, write, issue, sync, verdicts, lines, cwd } = await issued();
    const oldKey = read("issuer-key.jwk");
    const { keys } = (await run(["keys", "rotate"])).json()[0];
    expect(keys.map(({ kid }) => kid)).toEqual([
      JSON.parse(read("issuer-key.jwk")).kid,
      JSON.parse(oldKey).kid,
    ]);
    expect(statSync(join(cwd, "issuer-key.jwk")).mode & 0o777).toBe(0o600);
    expect((await sync(people(4))).stdout).toBe("");

    const [fresh] = (await issue(people(1, "q"))).json();
    expect(partsOf(fresh.credential).header.kid).toBe(keys[0].kid);
    write("trust.yaml", JSON.stringify({ issuers: [{ id: "https://registry.example.gov", keys }] }));
    expect(await verdicts([lines[0], fresh])).toEqual(["valid", "valid"]);
    expect(JSON.parse(read("public/.well-known/jwt-vc-issuer")).jwks.keys).toEqual(keys);

    write("old.jwk", oldKey);
    expect((await issue(people(1), "--key", "old.jwk")).stderr).toContain("key_not_active");
  });

  test("a withdrawn key is no longer published, its credentials are revoked, and sync replaces them", async () => {
    const { run, read, status, sync } = await issued();
    const { kid } = JSON.parse(read("issuer-key.jwk"));
    expect((await run(["keys", "withdraw", kid])).stderr).toContain('Run "keys rotate" first');
    await run(["keys", "rotate"]);
    expect((await run(["keys", "withdraw", kid])).stderr).toContain("revoked 4 credentials");
    await status("publish", "--out", "public");
    expect(read("public/did.json") + read("public/.well-known/jwt-vc-issuer")).not.toContain(kid);
    expect((await sync(people(4))).json()).toHaveLength(4);
  });

  test("a key that the store never saw is not rotated, and so is never published", async () => {
    const { run, read, sync } = await issued();
    await run(["keys", "create", "--out", "stray.jwk"]);
    const stray = read("stray.jwk");
    expect(await run(["keys", "rotate", "--key", "stray.jwk"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("invalid_key"),
    });
    expect(read("stray.jwk")).toBe(stray);
    expect(await sync(people(4))).toMatchObject({ code: 0, stdout: "" });
  });

  test("a new key in the place of a lost one is taken up by rotate --to", async () => {
    const { run, cwd, status } = await issued();
    rmSync(join(cwd, "issuer-key.jwk"));
    await run(["keys", "create", "--out", "issuer-key.jwk"]);
    expect((await status("publish", "--out", "public")).stderr).toContain("keys rotate --to");
    expect((await run(["keys", "rotate", "--to", "issuer-key.jwk"])).code).toBe(0);
    expect((await status("publish", "--out", "public")).code).toBe(0);
  });

  test("rotating in a mistyped store does not advise destroying the old key", async () => {
    const { stderr } = await (await issued()).run(["keys", "rotate", "--store", "typo.db"]);
    expect(stderr).toMatch(/warning: .*typo.db had no key/);
    expect(stderr).not.toContain("destroy");
  });

  test("takes keys from standard input and a file together", async () => {
    const { run, write } = await issued();
    write("keys.txt", "p2\n");
    const { json } = await run(["status", "revoke", "-", "--keys", "keys.txt", "--json"], "p1\n");
    expect(json().map(({ key }) => key)).toEqual(["p1", "p2"]);
  });

  test("a store that was never used is an error, not an empty ledger", async () => {
    const { run } = await newProject({ store: await newStore() });
    expect(await run(["status", "revoke", "p1"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no_store"),
    });
  });
});

test.each([
  ["did:web:registry.example.gov", ".well-known/did.json", ".well-known/jwt-vc-issuer"],
  ["did:web:example.gov:social", "social/did.json", ".well-known/jwt-vc-issuer"],
  ["https://example.gov/social", "social/did.json", ".well-known/jwt-vc-issuer/social"],
])("publish puts the keys of %s where they are looked for", async (issuer, ...paths) => {
  const { issue, run, read, cwd } = await newProject();
  await issue(people(1), "--issuer", issuer);
  await run(["status", "publish", "--out", "public", "--issuer", issuer]);
  const { x, d } = JSON.parse(read("issuer-key.jwk"));
  for (const path of paths) {
    expect(read(`public/${path}`)).toContain(x);
    expect(read(`public/${path}`)).not.toContain(d);
  }
  expect(existsSync(join(cwd, "public/status/1"))).toBe(true);
});

test("--certificate puts x5c on credentials and lists, and a verifier needs only the root", async () => {
  const { issue, run, read, write, verdicts } = await newProject();
  const root = await certificate("Root", { authority: true });
  const leaf = await certificate("Registry", { parent: root, uris: ["https://registry.example.gov"] });
  write("chain.pem", `${leaf.pem}\n${root.pem}`);
  expect((await issue(people(1), "--certificate", "chain.pem")).stderr).toContain(
    "a certificate for the signing key",
  );

  write("issuer-key.jwk", JSON.stringify(leaf.jwk));
  write("claimsmith.yaml", `${read("claimsmith.yaml")}certificate: chain.pem\n`);
  write("root.pem", root.pem);
  write("trust.yaml", "issuers: [{ id: 'https://registry.example.gov', certificates: root.pem }]");
  const lines = (await issue(people(2))).json();
  await run(["status", "revoke", "p2"]);
  expect(partsOf(lines[0].credential).header.x5c).toEqual([leaf.x5c]);
  expect(await verdicts(lines)).toEqual(["valid", "revoked"]);
});
