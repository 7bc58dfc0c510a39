import { existsSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect } from "vitest";
import { openStore } from "../../src/store/store.ts";
import { parseLines } from "./cli.ts";
import { partsOf } from "./issuing.ts";

export const sizeOf = (file) => (existsSync(file) ? statSync(file).size : -1);

/** Waits until `isTime` holds, or the process has ended. */
export async function until({ child }, isTime) {
  while (child.exitCode === null && !(await isTime())) await setTimeout(2);
}

export async function queryStore(address, work) {
  const store = await openStore(address, { create: false });
  return store.read(work).finally(() => store.close());
}

/** Holds that `text` has one whole line for each key, in order, and that those and `others` alone are live. */
export async function expectExactlyLive(project, address, text, keys, others = []) {
  const lines = parseLines(text);
  expect(text.endsWith("\n")).toBe(true);
  expect(lines.map(({ key }) => key)).toEqual(keys);
  const all = [...lines, ...others];
  expect(new Set(await project.verdicts(all))).toEqual(new Set(["valid"]));
  const live = await queryStore(address, (db) =>
    db.selectFrom("claimsmith_credentials").select("entry").where("status", "=", 0).execute(),
  );
  const entries = all.map(({ credential }) => partsOf(credential).payload.status.status_list.idx);
  expect(live.map(({ entry }) => entry).sort()).toEqual(entries.sort());
}
