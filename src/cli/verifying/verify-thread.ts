import { workerData } from "piscina";
import { Context, type Environment } from "../context.ts";
import type { TextBatch } from "../token-input.ts";
import { type CheckedBatch, type CheckerSetup, openBatchChecker } from "./batch-checker.ts";

export type ThreadSetup = CheckerSetup & Pick<Environment, "cwd" | "variables">;

const setup: ThreadSetup = workerData;
const { stdin, stdout, stderr } = process;

const checkBatch = await openBatchChecker(
  new Context({ stdin, stdout, stderr, cwd: setup.cwd, variables: setup.variables }),
  setup,
);

let previous: Promise<unknown> = Promise.resolve();

/** One batch at a time: all that wait would otherwise be checked at once, and outlive each garbage collection. */
export default function checkInTurn(batch: TextBatch): Promise<CheckedBatch> {
  const checked = previous.then(() => checkBatch(batch));
  previous = checked.catch(() => {});
  return checked;
}
