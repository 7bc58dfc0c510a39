import { deserialize, serialize } from "node:v8";
import { expect } from "vitest";
import { ClaimsmithError, ownError } from "../../../src/errors.ts";
import { enforceFindings } from "../../../src/registry/dataset/apply-findings.ts";
import { openCheckedRegistry } from "../../../src/registry/dataset/open-checked.ts";
import { openInParts } from "../../../src/registry/parts/open-in-parts.ts";
import { PartReader } from "../../../src/registry/parts/part-reader.ts";
import { rejectTable } from "../../../src/registry/reject-table.ts";
import { folderWith } from "../../support/files.ts";
import { model } from "../support.ts";

const sent = (data) => deserialize(serialize(data));

/** Reads `source`, by default the first of `files`, through `mapping.yaml` if that is among them. */
export function optionsFor(files, more = {}) {
  return {
    source: Object.keys(files)[0],
    cwd: folderWith(files),
    model,
    concept: model.concept("Household"),
    mapping: "mapping.yaml" in files ? "mapping.yaml" : undefined,
    today: "2026-03-01",
    ...more,
  };
}

/** Workers in this process, which take tasks in turn. All that passes to or from one is serialized. */
export function workersFor(...optionsOfEach) {
  const workers = optionsOfEach.map((options) => ({
    reader: new PartReader(options),
    idle: Promise.resolve(),
  }));
  const steps = [];
  let turn = 0;
  function run(use) {
    const worker = workers[turn++ % workers.length];
    const result = worker.idle.then(() => use(worker.reader));
    worker.idle = result.catch(() => {});
    return result.then(sent, (error) => {
      throw new ClaimsmithError(ownError(error).code, error.message);
    });
  }
  return {
    steps,
    ask(task) {
      steps.push(task.step);
      const copy = sent(task);
      return run((reader) => reader.answer(copy));
    },
    read: (part) => run(async (reader) => rowsOf(await reader.open(sent(part)))),
    close: () => Promise.all(workers.map(({ reader, idle }) => idle.then(() => reader.close()))),
  };
}

export async function rowsOf(registry) {
  const rows = [];
  for await (const batch of registry.rows(7)) rows.push(...batch);
  return rows;
}

function outcomeOf(registry, rows) {
  const { name, columns, rowCount, lastRow, orphanRows, orphans, partial, conventions } = registry;
  const notices = registry.notices.filter((notice) => !notice.includes("which one worker reads alone"));
  const rejects = rows.flatMap((row) =>
    row.problems ? [rejectTable(registry).cellsOf(row, row.problems)] : [],
  );
  return {
    name,
    columns,
    rowCount,
    lastRow,
    notices,
    orphanRows,
    orphans: orphans.count,
    partial,
    conventions,
    rows,
    rejects,
  };
}

const failure = (error) => ({ error: `${ownError(error).code}: ${error.message}` });

export async function readLocally(options) {
  const { registry } = await openCheckedRegistry(options, enforceFindings);
  return rowsOf(registry)
    .then((rows) => outcomeOf(registry, rows))
    .finally(() => registry.close());
}

/** Gives `use` the source in parts, with its workers, and closes both. */
export async function withParts(options, partRows, use, workers = workersFor(options, options)) {
  try {
    const { registry, parts } = await openInParts(options, { ask: workers.ask, partRows });
    return await Promise.resolve(use({ registry, parts, workers })).finally(() => registry.close());
  } finally {
    await workers.close();
  }
}

/** Holds a read in parts to a local one, refusals of the whole source included. Gives what was read, and how. */
export async function sameInParts(options, partRows) {
  let how = {};
  const local = await readLocally(options).catch(failure);
  const parted = await withParts(options, partRows, async ({ registry, parts, workers }) => {
    const rows = await Promise.all(parts.map(workers.read));
    expect(rows.map(({ length }) => length)).toEqual(parts.map(({ rowCount }) => rowCount));
    how = { parts, steps: workers.steps, allNotices: registry.notices, digest: registry.digest };
    return outcomeOf(registry, rows.flat());
  }).catch(failure);
  expect(parted).toEqual(local);
  return { ...local, ...how };
}

export const lines = (count, lineOf) =>
  Array.from({ length: count }, (_, index) => lineOf(index + 1)).join("");
