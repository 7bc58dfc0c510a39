import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { openRegistry } from "../../src/registry/open-registry.ts";
import { mergeMatchedKeys } from "../../src/registry/read/join-matches.ts";
import { partitionOf } from "../../src/registry/read/join-partitions.ts";
import { SpilledRows } from "../../src/registry/read/join-spill.ts";
import { JoinStore } from "../../src/registry/read/join-store.ts";
import { hashOf } from "../../src/registry/read/keys.ts";
import { validateRecords } from "../../src/registry/validate-records.ts";
import { folderWith } from "../support/files.ts";
import { model } from "./support.ts";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

const MAPPING = `key: id
fields: { name: name }
joins:
  members:
    source: people.jsonl
    column: household
    key: person
    where: "left == null"
    fields: { given_name: first, gender: gender }
    joins:
      identifiers: { source: ids.csv, column: person, fields: { identifier_value: number } }
  head: { source: heads.csv, column: ref, parent_column: head, fields: { given_name: first } }
`;
const ROWS = 700;
/** An unused column, which takes each joined table past what is held in memory. */
const PADDING = "x".repeat(3500);

/** Made-up tables in no order, with repeated, empty and unmatched keys, bad cells and torn rows. */
function tablesFrom(seed) {
  const draws = fc.sample(fc.noBias(fc.nat(1e6)), { seed, numRuns: ROWS * 16 });
  const below = (limit) => draws.pop() % limit;
  const pick = (...choices) => choices[below(choices.length)];
  const key = (limit) => {
    const number = below(limit);
    return number === 0 ? "" : `${["k", "é", "家", "😀", "\\", "k'"][number % 6]}${number}`;
  };
  const lines = (count, line) => `${Array.from({ length: count }, (_, row) => line(row)).join("\n")}\n`;
  const person = () => ({
    person: key(9000),
    household: below(30) === 0 ? below(9) : key(300),
    first: pick("Awa", "Zoë", 'say "hi"\n\tnow', null),
    gender: below(40) === 0 ? "Q" : pick("female", "male", null),
    left: below(8) === 0 ? true : null,
    notes: [PADDING, 1.5, { at: null }],
  });
  return {
    "households.csv": `id,name,head\n${lines(250, (row) => `${key(400)},Home ${row},${key(400)}`)}`,
    "people.jsonl": lines(ROWS, () => JSON.stringify(person())),
    "ids.csv": `person,number,notes\n${lines(ROWS, (row) => `${key(9000)},0${row},${PADDING}${row % 99 === 98 ? ",torn" : ""}`)}`,
    "heads.csv": `ref,first,notes\n${lines(ROWS, (row) => `${key(400)},Head ${row},${PADDING}`)}`,
    "mapping.yaml": MAPPING,
  };
}

const open = (cwd) =>
  openRegistry({
    source: "households.csv",
    mapping: "mapping.yaml",
    cwd,
    model,
    concept: model.concept("Household"),
    today: "2026-03-01",
    withDigest: true,
  });

async function readAll(cwd, temporaryFolder) {
  vi.stubEnv("TMPDIR", temporaryFolder);
  const registry = await open(cwd);
  const rows = [];
  for await (const batch of registry.rows()) rows.push(...batch);
  const orphans = [];
  for await (const batch of registry.orphans.all()) orphans.push(...batch);
  const steps = rows.map((row) => registry.explain(row));
  await registry.close();
  return { notices: registry.notices, results: { rows, orphans, steps, digest: registry.digest } };
}

it.each([1, 2])("reads tables on disk exactly as it reads them in memory, from seed %i", async (seed) => {
  const [cwd, temporary] = [folderWith(tablesFrom(seed)), folderWith()];
  const held = await readAll(cwd, join(temporary, "missing"));
  const spills = vi.spyOn(SpilledRows, "of");
  const spilled = await readAll(cwd, temporary);

  const isAboutMemory = (notice) => /TMPDIR.*held in memory instead/.test(notice);
  expect(held.notices.filter(isAboutMemory)).toHaveLength(3);
  expect(spills).toHaveBeenCalledTimes(3);
  expect(spilled.notices).toEqual(held.notices.filter((notice) => !isAboutMemory(notice)));
  expect(spilled.results).toEqual(held.results);

  const { rows, orphans } = spilled.results;
  expect(rows.some(({ record }) => record?.head && record.members?.some((one) => one.identifiers))).toBe(
    true,
  );
  expect(rows.flatMap(({ problems = [] }) => problems.map(({ code }) => code))).toEqual(
    expect.arrayContaining(["repeated_key", "dangling_reference", "unknown_code"]),
  );
  expect(new Set(orphans.map((message) => message.split(",")[0]))).toEqual(
    new Set(["people.jsonl", "ids.csv", "heads.csv"]),
  );
});

async function stored(rows) {
  const store = new JoinStore("people.csv");
  await store.add(rows.map(([key, text], index) => [key, { number: index + 1, cells: [text] }]));
  return store.finish().finally(() => store.close());
}
const LARGE = ["large", "x".repeat(2_100_000)];

it("keeps a small table in memory, and leaves no name on disk for a large one", async () => {
  const temporary = folderWith();
  vi.stubEnv("TMPDIR", temporary);
  expect(await stored([["a", "Awa"]])).not.toBeInstanceOf(SpilledRows);
  const rows = await stored([LARGE]);
  expect(rows).toBeInstanceOf(SpilledRows);
  expect(fs.readdirSync(temporary)).toEqual([]);
  await rows.close();
});

it("never gives a key the rows of another with the same hash", async () => {
  const [one, other] = ["hd5hleg", "h1wqyblw"];
  const indexOf = (key) => [partitionOf(hashOf(key)), hashOf(key) >>> 0];
  expect(indexOf(one)).toEqual(indexOf(other));

  const alone = await stored([LARGE, [one, "Awa"]]);
  expect([alone.get(other), alone.placeOf(other)]).toEqual([undefined, undefined]);
  const both = await stored([LARGE, [one, "Awa"], [other, "Omar"]]);
  expect([one, other].map((key) => both.get(key).map(({ cells }) => cells))).toEqual([[["Awa"]], [["Omar"]]]);
  await Promise.all([alone.close(), both.close()]);
});

it.each([
  ["in memory", []],
  ["on disk", [LARGE]],
])("gives each key a place of its own %s, whatever the order of the rows", async (_where, more) => {
  const keys = [
    "hd5hleg",
    "h1wqyblw",
    'a"\t\n',
    "\ud800",
    "\ufffd",
    ...Array.from({ length: 600 }, (_, n) => `k${n}`),
  ];
  const rows = [...more, ...keys.map((key) => [key, "Awa"])];
  const tables = [await stored(rows), await stored(rows.toReversed())];
  const [places, reversed] = tables.map((table) => rows.map(([key]) => table.placeOf(key)));
  expect(reversed).toEqual(places);
  expect(places.toSorted((a, b) => a - b)).toEqual([...rows.keys()]);
  await Promise.all(tables.map((table) => table.close()));
});

it("keeps the order of a key's rows when they are too many to sort in memory", async () => {
  const texts = Array.from({ length: 100 }, (_, row) =>
    row % 2 ? `${row}` : `${row}é`.padEnd(180_000, "x"),
  );
  const rows = await stored(texts.map((text) => ["unknown", text]));
  expect(rows.get("unknown").map(({ cells }) => cells[0])).toEqual(texts);
  await rows.close();
});

it("merges the keys that parts of a source matched, and refuses those of other tables", () => {
  const total = [Uint8Array.of(1, 0)];
  mergeMatchedKeys(total, [Uint8Array.of(2, 128)]);
  expect(total).toEqual([Uint8Array.of(3, 128)]);
  expect(() => mergeMatchedKeys(total, [Uint8Array.of(1)])).toThrow(/joined table changed/);
});

it.each([
  ["dealing the rows out", 1_000_000],
  ["sorting them", 4_000_000],
])("names the table and the folder when the disk fills up while %s", async (_step, bytesFree) => {
  const [cwd, temporary] = [folderWith(tablesFrom(1)), folderWith()];
  vi.stubEnv("TMPDIR", temporary);
  const { writeSync } = fs;
  const written = new Set();
  let free = bytesFree;
  vi.spyOn(fs, "writeSync").mockImplementation((file, bytes, offset, length, position) => {
    if (free === 0) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
    written.add(file);
    const taken = writeSync(file, bytes, offset, Math.min(length, free), position);
    free -= taken;
    return taken;
  });
  syncBuiltinESMExports();
  await expect(open(cwd)).rejects.toMatchObject({
    code: "unwritable_file",
    message: `Cannot write a temporary copy of ids.csv in ${temporary} (TMPDIR chooses the folder): the disk is full.`,
  });
  for (const file of written) expect(() => fs.fstatSync(file)).toThrow(/EBADF/);
});

it("keeps the first orphan rows alone, and still counts and reports every one", async () => {
  const cwd = folderWith({
    "households.csv": "id,name\nh1,One\n",
    "people.csv": `household,given_name\nh1,Awa\n${"h9,Omar\n".repeat(1500)}`,
    "mapping.yaml": "key: id\njoins: { members: { source: people.csv, column: household } }",
  });
  const registry = await open(cwd);
  await registry.close();
  expect([registry.orphans.count, registry.orphans.first.length]).toEqual([1500, 1000]);

  const options = { model, concept: "Household", mapping: join(cwd, "mapping.yaml") };
  const { errors, findings } = await validateRecords(join(cwd, "households.csv"), options);
  expect(errors).toBe(1500);
  expect(findings.at(-1)).toMatchObject({ code: "stray_row", message: expect.stringContaining("row 1502:") });
});
