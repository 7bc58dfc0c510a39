import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { queryStore } from "./bulk.ts";
import { parseLines } from "./cli.ts";
import { partsOf } from "./issuing.ts";
import { newProject } from "./project.ts";
import { newPostgresStore } from "./stores.ts";

export const TYPE = ["--credential", "EnrollmentCredential"];

/** A small generator, so that a seed always gives the same registry. */
export function randomFrom(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Made-up rows. The only date that tells day from month is the last, and far-apart rows share a key. */
export function messyRows(random, count) {
  const rows = Array.from({ length: count }, (_, index) => {
    const status = random(40) === 0 ? "unheard-of" : "active";
    const name = random(30) === 0 ? `"Name, ""${index}"""` : `Name${index}`;
    return [`p${index + 1}`, name, `0${1 + random(9)}/0${1 + random(9)}/${1950 + random(50)}`, status];
  });
  rows[count - 1][2] = "25/01/1980";
  rows[count - 2][0] = rows[1][0];
  return rows;
}

/** Changes some rows, drops some, adds some, and moves one from the start towards the end. */
export function changed(random, rows, { oneIn, tag }) {
  const kept = rows.filter((_, index) => index >= rows.length - 2 || index < 2 || random(oneIn * 4) > 0);
  const next = kept.map((row) => (random(oneIn) === 0 ? row.with(1, `Renamed${tag}`) : row));
  next.splice(-3, 0, ...next.splice(3, 1));
  for (let added = 0; added < rows.length / oneIn; added++)
    next.splice(2 + random(next.length - 4), 0, [`${tag}${added}`, "Newcomer", "03/04/1990", "active"]);
  return next;
}

/** The lines of a run's folder, once its manifest is seen to match every file. */
export function linesInFolder(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8"));
  expect(readdirSync(folder).sort()).toEqual(["manifest.json", ...manifest.parts.map(({ file }) => file)]);
  const lines = manifest.parts.flatMap((part) => {
    const bytes = readFileSync(join(folder, part.file));
    const ofPart = parseLines(bytes.toString());
    const sha256 = createHash("sha256").update(bytes).digest("hex");
    expect(part).toMatchObject({ lines: ofPart.length, bytes: bytes.length, sha256 });
    return ofPart;
  });
  expect(manifest.lines).toBe(lines.length);
  return lines;
}

/** A line without what is random in it: salts, the signature and the status entry. */
export function saidBy({ key, credential }) {
  const disclosed = credential.split("~").slice(1, -1);
  const claims = disclosed.map((text) => JSON.parse(Buffer.from(text, "base64url").toString()).slice(1));
  return [key, claims.filter((claim) => typeof claim.at(-1) !== "object").sort()];
}

export const entryOf = ({ credential }) => partsOf(credential).payload.status.status_list.idx;

export function liveIn(store) {
  return queryStore(store, (db) =>
    db
      .selectFrom("claimsmith_credentials")
      .select(["record_key", "status", "entry"])
      .where("status", "<>", 1)
      .orderBy("record_key")
      .orderBy("status")
      .execute(),
  );
}

/** One project that runs alone, and one that has workers. Every file and status change goes to both. */
export async function twinProjects() {
  const store = await newPostgresStore();
  const [local, spread] = [await newProject(), await newProject({ store })];
  const both = [local, spread];
  const delivered = [];
  return {
    local,
    spread,
    store,
    write(name, text) {
      for (const project of both) project.write(name, text);
    },
    run: (args) => Promise.all(both.map((project) => project.run(args))),
    /** Holds that the same people have the same claims, and that every live credential was written out. */
    async expectSameOutcome(localLines, spreadLines) {
      expect(spreadLines.map(saidBy)).toEqual(localLines.map(saidBy));
      delivered.push(...spreadLines);
      const [alone, together] = [await liveIn(join(local.cwd, "claimsmith.db")), await liveIn(store)];
      const statuses = (live) => live.map(({ record_key, status }) => [record_key, status]);
      expect(statuses(together)).toEqual(statuses(alone));
      const owners = new Map(delivered.map((line) => [entryOf(line), line.key]));
      expect(together.filter(({ entry, record_key }) => owners.get(entry) !== record_key)).toEqual([]);
    },
  };
}

/** What a command said, without what names its own store or output. */
export const verdictsIn = ({ code, stderr }) => ({
  code,
  lines: stderr
    .split("\n")
    .filter((line) => !/new store|^Wrote |^A worker has|^Waiting for|^The earlier /.test(line)),
});
