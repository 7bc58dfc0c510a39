import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { isExampleDatabase, kindOf } from "../../src/cli/doctor/hosts.ts";
import { TRANSPORT } from "../../src/verifier/network/transport.ts";
import { certificate } from "../support/certificates.ts";
import { cli } from "../support/cli.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { newProject, people } from "../support/project.ts";
import { onBothStores } from "../support/stores.ts";
import { contentsOf, sqlOn } from "../support/upkeep.ts";

/** Made up. No test lets a name be looked up. */
const REAL = "https://registry.made-up-ministry.gov";

const lookUp = vi.spyOn(TRANSPORT, "resolve").mockRejectedValue(new Error("no name may be looked up"));
afterEach(() => expect(lookUp).not.toHaveBeenCalled());

/** Each finding that is not in order, as a line. All of them say how to mend it. */
async function faultsIn(cwd, ...flags) {
  const result = await cli(["doctor", "--json", ...flags], { cwd });
  const faults = result.json().filter((finding) => finding.result !== "ok");
  for (const { fix } of faults) expect(fix).toMatch(/\w/);
  expect(result.code, result.stderr).toBe(Number(faults.some((finding) => finding.result === "failure")));
  return faults.map(({ result, check, message }) => `${result} ${check}: ${message}`);
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const inDays = (days) => ["--now", new Date(Date.now() + days * 86_400_000).toISOString()];

/** A project that has issued and published, with nothing to mend but what `origin` brings. */
async function liveProject({ store, origin = REAL } = {}) {
  const project = await newProject({ store });
  const edit = (file, from, to) => project.write(file, project.read(file).replaceAll(from, to));
  for (const file of ["claimsmith.yaml", "trust.yaml"]) edit(file, "https://registry.example.gov", origin);
  edit("model/_meta.yaml", "https://registry.example.gov", REAL);
  edit("claimsmith.yaml", "name: Example Registry", `url: ${origin}\nname: Made-up Ministry`);
  const publish = () => project.run(["status", "publish", "--out", "public"]);
  await project.issue(people(3));
  await publish();
  return {
    ...project,
    edit,
    publish,
    faults: (...flags) => faultsIn(project.cwd, "--published", "public", ...flags),
  };
}

test.each([
  ["https://registry.example.gov", "example"],
  ["https://EXAMPLE.org.:8443/a", "example"],
  ["did:web:id.example.gov.uk%3A8443:a", "example"],
  ["did:example:123", "example"],
  ["https://registry.test", "example"],
  ["https://203.0.113.9", "example"],
  ["http://app.localhost:3000", "loopback"],
  ["http://[::ffff:127.0.0.1]", "loopback"],
  ["did:web:localhost%3A8080", "loopback"],
  ["https://10.1.2.3", "private"],
  ["https://registry", "private"],
  ["https://counterexample.gov/example", "public"],
  ["urn:eudi:pid:1", undefined],
])("the host of %s is %s", (address, kind) => expect(kindOf(address)).toBe(kind));

test.each([
  ["postgres://user:secret@db.example.gov:5432/ledger", true],
  ["postgres://user@/ledger?host=db.example.gov", true],
  ["mysql://example:example@localhost/example", false],
  ["postgres://user@/ledger", false],
  ["example.csv", false],
])("whether %s is an example database: %s", (address, is) => expect(isExampleDatabase(address)).toBe(is));

test("a new project fails for its example addresses, which are not contacted, and gets no store", async () => {
  const project = await newProject({ policy: false });
  const before = readdirSync(project.cwd);
  expect(await faultsIn(project.cwd)).toEqual(
    matching(
      /^warning store: There is no store/,
      /^failure addresses: The issuer .* example/,
      /^failure addresses: The model's base_uri .* example/,
      /^warning policy: "stopped_records"/,
      /^warning policy: "max_change"/,
      /^warning policy: "spread_derived"/,
      /^warning policy: .*Example Registry/,
      /^skipped published/,
    ),
  );
  expect(readdirSync(project.cwd)).toEqual(before);
  await project.issue(people(1));
  const { stdout } = await project.run(["doctor"]);
  expect(stdout).toMatch(
    /^skipped +published: .*status\/1 is an example address, and was not contacted.\n +Fix: /m,
  );
});

onBothStores("doctor", (newStore) => {
  test("passes a sound project, changes nothing, and follows the published lists", async () => {
    const store = await newStore();
    const project = await liveProject({ store });
    const before = await contentsOf(store);
    expect(await project.faults()).toEqual([]);
    expect(await contentsOf(store)).toEqual(before);
    expect(await project.faults(...inDays(6))).toEqual(matching(/^warning published: .* expires/));
    expect(await project.faults(...inDays(8))).toEqual(matching(/^failure published: .* expired/));

    await project.run(["store", "backup", "backup.db"]);
    await project.run(["status", "revoke", "p1"]);
    await project.run(["status", "suspend", "p2"]);
    expect(await project.faults()).toEqual(
      matching(/^failure published: .* shows 2 credentials with another status/),
    );
    await project.publish();
    await project.run(["status", "reinstate", "p2"]);
    expect(await project.faults()).toEqual(matching(/^failure published: .* shows 1 credential with/));
    expect(await project.faults("--store", "backup.db")).toEqual(
      matching(
        /^failure store: .* is a backup/,
        /^failure published: .* 1 revocation that this store would undo/,
      ),
    );
    expect(await project.faults("--store", await newStore())).toEqual(
      matching(/^warning store/, /^failure published: .* their store is missing/),
    );
  });
});

test("finds open files, and keys that are strange, retired or withdrawn", async () => {
  const project = await liveProject();
  const path = (file) => join(project.cwd, file);
  chmodSync(path("issuer-key.jwk"), 0o644);
  chmodSync(path("claimsmith.db"), 0o640);
  expect(await project.faults()).toEqual(
    expect.arrayContaining(
      matching(/^warning files: .*claimsmith.db .* 640/, /^failure files: issuer-key.jwk .* 644/),
    ),
  );
  for (const file of ["issuer-key.jwk", "claimsmith.db", "claimsmith.db-wal"])
    if (existsSync(path(file))) chmodSync(path(file), 0o600);

  await project.run(["keys", "create", "--out", "other.jwk"]);
  expect(await project.faults("--key", "other.jwk")).toEqual(
    matching(/^failure key: The store does not have/),
  );
  expect(await project.faults("--key", "missing.jwk")).toEqual(matching(/^failure key: .*missing.jwk/));
  const [{ kid }] = (await project.run(["keys", "list", "--json"])).json();
  await project.run(["keys", "rotate", "--to", "other.jwk"]);
  await project.run(["keys", "withdraw", "--", kid]);
  expect((await project.faults()).sort()).toEqual(
    matching(
      /^failure key: .* is withdrawn/,
      /^failure published: The active key .* is not published/,
      /^failure published: The withdrawn key .* is still published/,
      /^failure published: .* not signed by a key that the store still publishes/,
      /^failure trust: .* still trusts your withdrawn key/,
      /^warning trust: .* lacks your active key/,
    ),
  );
});

test("finds registries that do not open, and a run that was cut short", async () => {
  const project = await liveProject();
  await sqlOn(join(project.cwd, "claimsmith.db"), "update claimsmith_runs set finished_at = null");
  project.write("mapping.yaml", "key: Nowhere\n");
  expect(await project.faults()).toEqual(
    matching(/^warning runs: Run 1/, /^failure registries: .*mapping.yaml:1/s),
  );
  await project.sync(people(3));
  rmSync(join(project.cwd, "mapping.yaml"));
  expect(await project.faults()).toEqual(matching(/^failure registries: .*mapping.yaml/));
});

test("fetches the lists and keys from the project's address", async () => {
  let folder = "";
  const server = createServer(({ url }, response) => {
    const file = join(folder, url);
    response.writeHead(existsSync(file) ? 200 : 404).end(existsSync(file) ? readFileSync(file) : "");
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => server.close());
  const project = await liveProject({ origin: `http://127.0.0.1:${server.address().port}` });
  folder = join(project.cwd, "public");
  const local = [/^failure addresses: The issuer .* only this machine/, /^failure addresses: The url/];
  expect(await faultsIn(project.cwd)).toEqual(matching(...local));
  await project.run(["status", "revoke", "p1"]);
  rmSync(join(folder, ".well-known"), { recursive: true });
  expect(await faultsIn(project.cwd)).toEqual(
    matching(
      ...local,
      /^warning published: .*jwt-vc-issuer.* 404/,
      /^failure published: http.* shows 1 credential/,
    ),
  );
  rmSync(folder, { recursive: true });
  expect(await faultsIn(project.cwd)).toEqual(matching(...local, /^failure published: .*status\/1.* 404/));
  expect(await faultsIn(project.cwd, "--offline")).toEqual(matching(...local, /^skipped published/));
});

test("does not upgrade a store of an earlier release", async () => {
  const project = await newProject();
  const store = join(project.cwd, "claimsmith.db");
  copyFileSync(join(ROOT, "test/fixtures/store-v5/sqlite/claimsmith.db"), store);
  const before = readFileSync(store);
  expect(await faultsIn(project.cwd)).toContainEqual(
    expect.stringMatching(/^failure store: .* earlier release/),
  );
  expect(readFileSync(store).equals(before)).toBe(true);
});

test("follows the expiry of the issuer's certificate, and of one that a verifier trusts", async () => {
  const authority = await certificate("Root", { authority: true, until: "2035-01-01" });
  const leaf = await certificate("Leaf", { parent: authority, uris: [REAL], until: "2030-01-01" });
  const cwd = folderWith({
    "key.jwk": JSON.stringify(leaf.jwk),
    "chain.pem": leaf.pem + authority.pem,
    "root.pem": authority.pem,
    "trust.yaml": `issuers:\n  - { id: "${REAL}", certificates: root.pem }\n`,
  });
  const issuing = ["--issuer", REAL, "--key", "key.jwk", "--certificate", "chain.pem"];
  const onDay = async (day) =>
    (await faultsIn(cwd, ...issuing, "--now", day)).filter((line) => line.includes(" certificate:"));
  expect(await onDay("2029-01-01")).toEqual([]);
  expect(await onDay("2029-12-22")).toEqual(matching(/^warning .* expires in 10 days/));
  expect(await onDay("2030-01-02")).toEqual(matching(/^failure .* expired/));

  expect(await faultsIn(cwd, "--trust", "trust.yaml", "--now", "2030-01-02")).toEqual([]);
  expect(await faultsIn(cwd, "--now", "2035-01-02")).toEqual(
    matching(/^warning trust: No setting/, /^failure trust: .* expired/),
  );
});

test("fails where there is no project, or its file is faulty", async () => {
  expect(await faultsIn(folderWith())).toEqual(matching(/^failure project: Neither/));
  expect(await faultsIn(folderWith({ "claimsmith.yaml": "isuer: x\n" }))).toEqual(
    matching(/claimsmith.yaml:1/),
  );
});
