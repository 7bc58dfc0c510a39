import { workerData } from "piscina";
import { Context, type Environment } from "../context.ts";
import { type CheckerSetup, openBatchChecker } from "./batch-checker.ts";

export type ThreadSetup = CheckerSetup & Pick<Environment, "cwd" | "variables">;

const setup: ThreadSetup = workerData;
const { stdin, stdout, stderr } = process;

export default await openBatchChecker(
  new Context({ stdin, stdout, stderr, cwd: setup.cwd, variables: setup.variables }),
  setup,
);
