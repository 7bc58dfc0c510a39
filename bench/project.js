// A project with no claimsmith.yaml, so that a store is used only where a benchmark names one.
import { ISSUER, remove, timeCommand } from "./measure.js";

export const SIGNING = ["--issuer", ISSUER, "--key", "issuer-key.jwk"];
export const READING = ["--credential", "EnrollmentCredential", "--mapping", "mapping.yaml"];
export const VERIFYING = ["--trust", "trust.yaml", "--system", "openimis", "--json"];

export function makeProject(cwd) {
  timeCommand(cwd, ["init"]);
  remove(cwd, "claimsmith.yaml");
}

export function issue(cwd, source, out, ...flags) {
  remove(cwd, out);
  return timeCommand(cwd, ["issue", source, ...READING, ...SIGNING, "--out", out, ...flags]);
}

export function verify(cwd, file, ...flags) {
  return timeCommand(cwd, ["verify", file, ...VERIFYING, ...flags]);
}

export function removeStore(cwd) {
  remove(cwd, "store.db", "store.db-wal", "store.db-shm");
}
