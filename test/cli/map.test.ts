import { existsSync, statSync } from "node:fs";
import jsonld from "jsonld";
import { describe, expect, it, vi } from "vitest";
import { spawnCommand } from "../support/project.ts";
import { project, SAMPLE } from "./registry-commands.ts";

const MAP_SAMPLE =
  "map registry.csv --credential EnrollmentCredential --mapping mapping.yaml --now 2026-03-01";

describe("map", () => {
  it("writes the good rows, reports the bad ones, and accounts for all", async () => {
    const { code, stderr, json } = await project(SAMPLE).run(MAP_SAMPLE);
    expect(code).toBe(1);
    expect(json()).toHaveLength(27);
    expect(json()[0]).toEqual({
      type: "Person",
      given_name: "Amina",
      family_name: "Diallo",
      date_of_birth: "1988-03-15",
      age_over_18: true,
      gender: "female",
      enrollment: {
        type: "Enrollment",
        enrollment_status: "active",
        is_enrolled: true,
        enrollment_date: "2025-01-15",
        program_ref: "https://example.gov/programs/cash",
      },
    });
    expect(stderr).toContain('row 10, column gender: "X" is not a code');
    expect(stderr).toContain("30 rows read: 27 written, 2 refused, 1 skipped.");
  });

  it("traces what validation finds to its column, and reads standard input", async () => {
    const stdin = "id,given_name,enrollment_status\n1,Awa,\n2,Omar,active\n";
    const { stderr, json } = await project().run("map - --credential EnrollmentCredential --with-key", {
      stdin,
    });
    expect(stderr).toMatch(/row 2, column enrollment_status: .* is required/);
    expect(json()).toMatchObject([{ id: "2" }]);
  });

  it.each(["csv", "xlsx", "json"])("reads its own .%s back to the same records", async (extension) => {
    const records = [
      {
        id: "007",
        name: "=1+1",
        size: 2,
        income: 1.234,
        is_rural: false,
        founded: "1890-02-03",
        visited_at: "2026-03-01T09:00:00+01:00",
        tags: ["a;b", "c"],
        countries: ["na"],
      },
      {
        id: "7",
        name: "+221771234567",
        income: -0.5,
        members: [{ gender: "female", identifiers: [{ identifier_value: "00731" }] }],
        head: { given_name: "'Awa" },
        plot: { type: "Point", coordinates: [1.5, 2] },
      },
    ];
    const { run } = project({ "in.jsonl": records.map((record) => JSON.stringify(record)).join("\n") });
    const direct = await run("map in.jsonl --concept Household --with-key");
    expect(direct.json()).toMatchObject(records);
    expect((await run(`map in.jsonl --concept Household --with-key --out out.${extension}`)).code).toBe(0);
    expect((await run(`map out.${extension} --concept Household --with-key`)).json()).toEqual(direct.json());
  });

  it("writes JSON-LD that a processor expands, with each subject as its node's id", async () => {
    const { run, text } = project({
      "in.csv": "id,given_name\n1,Awa\n2,Omar\n",
      "m.yaml": 'subject: "urn:person:{id}"',
    });
    await run("map in.csv --concept Person --mapping m.yaml --out out.jsonld");
    const nodes = await jsonld.expand(JSON.parse(text("out.jsonld")), { safe: true });
    expect(nodes.map((node) => node["@id"])).toEqual(["urn:person:1", "urn:person:2"]);
    expect(Object.values(nodes[0])).toContainEqual([{ "@value": "Awa" }]);
  });

  it("makes a private file, and never replaces one", async () => {
    const { run, path, text } = project({ "in.csv": "name\na\n", "old.jsonl": "kept" });
    await run("map in.csv --concept Person --out new.jsonl");
    expect(statSync(path("new.jsonl")).mode & 0o777).toBe(0o600);
    const { code, stderr } = await run("map in.csv --concept Person --out old.jsonl --rejects r.csv");
    expect([code, text("old.jsonl"), existsSync(path("r.csv"))]).toEqual([2, "kept", false]);
    expect(stderr).toContain("never replaced");
  });

  it.each([
    ["no/out.csv", "r.csv"],
    ["out.csv", "no/r.csv"],
  ])("leaves neither file when one of %s and %s can't be made", async (out, rejects) => {
    const { run, path } = project({ "in.csv": "name\na\n" });
    const { code } = await run(`map in.csv --concept Person --out ${out} --rejects ${rejects}`);
    expect([code, existsSync(path(out)), existsSync(path(rejects))]).toEqual([2, false, false]);
  });

  it("removes its unfinished file when it is interrupted", async () => {
    const { path, text } = project({ "in.csv": `name\n${"Awa\n".repeat(500_000)}` });
    const { child, ended } = spawnCommand("map in.csv --concept Person --out out.csv".split(" "), path("."));
    await vi.waitFor(() => expect(text("out.csv")).toContain("Awa"), { timeout: 120_000, interval: 10 });
    child.kill("SIGINT");
    expect([(await ended).signal, existsSync(path("out.csv"))]).toEqual(["SIGINT", false]);
  });

  it("does not pass a holder's private key on", async () => {
    const { run, text } = project({ "in.jsonl": '{"name":"a","holder_key":{"kty":"EC","d":"c2NhbGFy"}}' });
    const { code, stderr } = await run("map in.jsonl --concept Person --out out.csv");
    expect(code).toBe(1);
    expect(text("out.csv") + stderr).not.toContain("c2NhbGFy");
  });
});

describe("map --to", () => {
  const files = { "in.csv": "name,gender,village\na,F,x\nb,O,y\n" };

  it("refuses a row with a value that the target lacks, and sums up the loss", async () => {
    const { code, stderr, json } = await project(files).run(
      "map in.csv --concept Person --system openimis --to dci",
    );
    expect([code, json()]).toEqual([1, [{ type: "Person", name: "a", gender: "2" }]]);
    expect(stderr).toMatch(
      /Lost on the way:\n {2}columns not used: "village"\n {2}gender: "O" has no equivalent .*refused \(1 time\)/,
    );
  });

  it("leaves such a value out when gaps are allowed", async () => {
    const { code, stderr, json } = await project(files).run(
      "map in.csv --concept Person --system openimis --to dci --allow-gaps",
    );
    expect([code, json()[1]]).toEqual([0, { type: "Person", name: "b" }]);
    expect(stderr).toContain("so it is left out");
  });

  it("names codes that merge, and never picks among several", async () => {
    const { stdout, stderr } = await project({ "in.csv": "enrollment_status\nCOMPLETED\n" }).run(
      "map in.csv --concept Enrollment --system dhis2 --to dhis2 --allow-gaps",
    );
    expect(stdout).not.toContain("enrollment_status");
    expect(stderr).toContain('"COMPLETED" and "CANCELLED" merge into "closed"');
    expect(stderr).toContain("fits several dhis2 codes");
  });
});

describe("map --to-mapping", () => {
  it("writes the other system's columns, codes and dates, which its mapping reads back", async () => {
    const target =
      "system: example\nkey: ref\ndate_format: MM/DD/YYYY\nwhere: ended == null\nfields:\n  given_name: First\n  date_of_birth: Born\n  enrollment.enrollment_status: State";
    const { run, text } = project({ ...SAMPLE, "b.yaml": target });
    const { stderr } = await run(`${MAP_SAMPLE} --to-mapping b.yaml --out b.csv`);
    expect(text("b.csv").trim().split(/\r?\n/).slice(0, 2)).toEqual([
      "ref,First,Born,State,ended",
      "00731,Amina,03/15/1988,ACTV,",
    ]);
    expect(stderr).toContain("family_name has no column to go to (27 times)");
    const back = await run("map b.csv --credential EnrollmentCredential --mapping b.yaml");
    expect([back.code, back.json()[1].date_of_birth]).toEqual([0, "1975-11-02"]);
  });

  it("puts each list item in the column that is meant for its kind", async () => {
    const item = (scheme) => ({ identifier_scheme_id: scheme, identifier_value: `${scheme}1` });
    const target =
      "fields:\n  identifiers.0.identifier_scheme_id: { value: n }\n  identifiers.0.identifier_value: national\n  identifiers.1.identifier_scheme_id: { value: p }\n  identifiers.1.identifier_value: passport";
    const { run } = project({
      "in.jsonl": JSON.stringify({ identifiers: [item("p"), item("x")] }),
      "b.yaml": target,
    });
    const { json, stderr } = await run("map in.jsonl --concept Person --to-mapping b.yaml");
    expect(json()).toEqual([{ national: null, passport: "p1" }]);
    expect(stderr).toContain("identifiers has no column");
  });

  it("refuses a row that the target mapping would read back as something else", async () => {
    const target = "empty: NA\nfields:\n  name: n\n  gender: { value: female }";
    const { run } = project({ "in.csv": "name,gender\nNA,female\nb,male\nc,female\n", "b.yaml": target });
    const { json, stderr } = await run("map in.csv --concept Person --to-mapping b.yaml");
    expect(json()).toEqual([{ n: "c" }]);
    expect(stderr.match(/unwritable_value/g)).toHaveLength(2);
  });

  it("refuses a list or a record with a part that the target mapping would read as empty", async () => {
    const { run } = project({
      "in.jsonl": '{"tags":["NA","b"]}\n{"head":{"given_name":"NA"}}\n{"tags":["c","d"]}',
      "b.yaml": 'empty: NA\nseparator: ";"\nfields: { tags: t, head: h }',
    });
    const { json, stderr } = await run("map in.jsonl --concept Household --to-mapping b.yaml");
    expect(json()).toEqual([{ t: "c;d", h: null }]);
    expect(stderr.match(/unwritable_value/g)).toHaveLength(2);
  });

  it("writes the columns that a mapping with no fields names, so that it reads them back", async () => {
    const { run } = project({
      "in.jsonl": '{"id":"007","name":"Awa","holder_key":{"kty":"EC"}}',
      "b.yaml": "key: ref\nholder_key: wallet\nwhere: ended == null",
    });
    const written = await run("map in.jsonl --concept Person --to-mapping b.yaml");
    expect(written.json()).toMatchObject([{ ref: "007", name: "Awa", ended: null, wallet: { kty: "EC" } }]);
    await run("map in.jsonl --concept Person --to-mapping b.yaml --out b.csv");
    const back = await run("map b.csv --concept Person --mapping b.yaml --with-key");
    expect(back.json()).toEqual([{ id: "007", name: "Awa", type: "Person" }]);
  });
});
