import type { AddCommands } from "./program.ts";

/** In the order that `--help` lists them. */
const LOADERS = new Map<string | undefined, () => Promise<AddCommands>>([
  ["init", async () => (await import("./commands/init.ts")).addInit],
  ["issue", async () => (await import("./commands/issue.ts")).addIssue],
  ["print", async () => (await import("./commands/print.ts")).addPrint],
  ["replace", async () => (await import("./commands/print.ts")).addReplace],
  ["present", async () => (await import("./commands/present.ts")).addPresent],
  ["verify", async () => (await import("./commands/verify.ts")).addVerify],
  ["trust", async () => (await import("./commands/trust.ts")).addTrust],
  ["checker", async () => (await import("./commands/checker.ts")).addChecker],
  ["inspect", async () => (await import("./commands/inspect.ts")).addInspect],
  ["sync", async () => (await import("./commands/sync.ts")).addSync],
  ["runs", async () => (await import("./commands/sync.ts")).addRuns],
  ["status", async () => (await import("./commands/status.ts")).addStatus],
  ["keys", async () => (await import("./commands/keys.ts")).addKeys],
  ["store", async () => (await import("./commands/store.ts")).addStore],
  ["serve", async () => (await import("./commands/serve.ts")).addServe],
  ["tokens", async () => (await import("./commands/tokens.ts")).addTokens],
  ["audit", async () => (await import("./commands/audit.ts")).addAudit],
  ["doctor", async () => (await import("./commands/doctor.ts")).addDoctor],
  ["offers", async () => (await import("./commands/offers.ts")).addOffers],
  ["worker", async () => (await import("./commands/worker.ts")).addWorker],
  ["model", async () => (await import("./commands/model-group.ts")).addModel],
  ["codes", async () => (await import("./commands/codes.ts")).addCodes],
  ["map", async () => (await import("./commands/map.ts")).addMap],
  ["mapping", async () => (await import("./commands/mapping.ts")).addMapping],
  ["validate", async () => (await import("./commands/validate.ts")).addValidate],
  ["privacy", async () => (await import("./commands/privacy.ts")).addPrivacy],
  ["dataset", async () => (await import("./commands/dataset.ts")).addDataset],
  ["eval", async () => (await import("./commands/eval.ts")).addEval],
]);

/** The named command alone, so that it starts quickly; for any other word all of them, to list or suggest. */
export function loadCommands(name?: string): Promise<AddCommands[]> {
  const named = LOADERS.get(name);
  return Promise.all((named === undefined ? [...LOADERS.values()] : [named]).map((load) => load()));
}
