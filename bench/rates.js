import { readFileSync } from "node:fs";
import { join } from "node:path";
import { interleave, median, printTable, ratioOf, timeCommand, writeRegistry } from "./measure.js";
import { issue, READING, removeStore, SIGNING, verify } from "./project.js";
import { rivalCases } from "./rivals.js";

const RIVAL_SAMPLE = 30_000;
const STORE = ["--store", "store.db"];
const ONE = ["--workers", "1"];
const TWO = ["--workers", "2"];

export async function rates(cwd, { rows, rounds }) {
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const each = ({ seconds }) => (seconds * 1e6) / rows;
  writeRegistry(join(cwd, "rows.csv"), rows);
  // Tokens to verify are in the registry's codes, so that verifying maps them back.
  issue(cwd, "rows.csv", "plain.jsonl", "--keep-codes");
  removeStore(cwd);
  issue(cwd, "rows.csv", "listed.jsonl", "--keep-codes", ...STORE);
  timeCommand(cwd, ["status", "publish", "--out", "public", ...SIGNING, ...STORE]);
  const sample = read("plain.jsonl")
    .split("\n", Math.min(rows, RIVAL_SAMPLE))
    .map((line) => JSON.parse(line).credential);
  const rivals = await rivalCases(JSON.parse(read("issuer-key.jwk")), sample);

  const cost = await interleave(rounds, {
    bareSign: rivals.bareSign,
    libraryIssue: rivals.libraryIssue,
    issue: () => each(issue(cwd, "rows.csv", "out.jsonl", ...ONE)),
    issueOnTwo: () => each(issue(cwd, "rows.csv", "out.jsonl", ...TWO)),
    issueWithLedger() {
      removeStore(cwd);
      return each(issue(cwd, "rows.csv", "out.jsonl", ...ONE, ...STORE));
    },
    sync: () => each(timeCommand(cwd, ["sync", "rows.csv", ...READING, ...SIGNING, ...ONE, ...STORE])),
    bareVerify: rivals.bareVerify,
    bareVerifyOnTwo: rivals.bareVerifyOnTwo,
    libraryVerify: rivals.libraryVerify,
    verify: () => each(verify(cwd, "plain.jsonl", ...ONE)),
    verifyOnTwo: () => each(verify(cwd, "plain.jsonl", ...TWO)),
    verifyWithStatus: () => each(verify(cwd, "listed.jsonl", ...ONE, "--status-list", "public/status/1")),
  });

  const row = (title, name, against, words = "", target = "") => [
    title,
    median(cost[name]).toFixed(0),
    against === undefined ? "" : `${ratioOf(cost[against], cost[name])} ${words}`,
    target,
  ];
  printTable(
    [`work, ${rows} rows`, "µs each", "rate", "target"],
    [
      row("bare ES256 signature", "bareSign"),
      row("the library's `issue()`", "libraryIssue"),
      row("`issue`, 1 worker", "issue", "libraryIssue", "the library", "2 ×; aim 3 ×"),
      row("`issue`, 2 workers", "issueOnTwo", "issue", "1 worker", "1.6 ×"),
      row("`issue` with the SQLite ledger", "issueWithLedger", "issue", "without it", "0.7 ×"),
      row("`sync`, nothing changed", "sync", "issueWithLedger", "issuing with the ledger", "2 ×"),
      row("bare ES256 check", "bareVerify"),
      row("bare ES256 check, 2 threads", "bareVerifyOnTwo", "bareVerify", "1 thread"),
      row("the library's `verify()`", "libraryVerify"),
      row("`verify`, 1 worker", "verify", "libraryVerify", "the library", "1.6 ×; aim 2.2 ×"),
      row("`verify`, 2 workers", "verifyOnTwo", "verify", "1 worker", "1.6 ×"),
      row("`verify` with a cached status list", "verifyWithStatus", "verify", "without it", "0.91 ×"),
    ],
  );
}
