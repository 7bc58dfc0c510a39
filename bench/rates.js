import { execSync, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { interleave, median, printTable, ratioOf, remove, timeCommand, writeRegistry } from "./measure.js";
import { issue, READING, removeStore, SIGNING, VERIFYING } from "./project.js";

const NODE_VERSIONS = [20, 24];
const STORE = ["--store", "store.db"];
const ONE = ["--workers", "1"];
const TWO = ["--workers", "2"];

/** A title and a case; then the case that it is compared with, that case in words, and the target. */
const RATES = [
  ["bare ES256 signature", "bareSign"],
  ["the library's `issue()`", "libraryIssue"],
  ["`issue`, 1 worker", "issue", "libraryIssue", "the library", "2.7 ×; aim 3 ×"],
  ["`issue`, 2 workers", "issueOnTwo", "issue", "1 worker", "1.6 ×"],
  ["`issue` with a SQLite store", "issueWithLedger", "issue", "no store", "0.7 ×"],
  ["a first `sync`", "firstSync", "issueWithLedger", "issuing with the store", "0.8 ×"],
  ["`sync`, nothing changed", "sync", "issueWithLedger", "issuing with the store", "2 ×"],
  ["bare ES256 check", "bareVerify"],
  ["bare ES256 check, 2 threads", "bareVerifyOnTwo", "bareVerify", "1 thread"],
  ["the library's `verify()`", "libraryVerify"],
  ["`verify`, 1 worker", "verify", "libraryVerify", "the library", "2 ×; aim 2.2 ×"],
  ["`verify`, 2 workers", "verifyOnTwo", "verify", "1 worker", "1.6 ×"],
  ["`verify` with a cached status list", "verifyWithStatus", "verify", "no list", "0.91 ×"],
];
const CPU_TARGET = "1.05 ×";

/** The running Node if it is of that version, or else one that npx fetches. */
function nodeOfVersion(version) {
  if (process.versions.node.startsWith(`${version}.`)) return process.execPath;
  return execSync(`npx --yes node@${version} -p process.execPath`, { encoding: "utf8" }).trim();
}

async function startRivals(cwd, node) {
  const rivals = fork(new URL("rivals.js", import.meta.url), ["issuer-key.jwk", "plain.jsonl"], {
    cwd,
    execPath: node,
  });
  const ended = new AbortController();
  rivals.on("exit", () => ended.abort("The process of the rivals has ended."));
  const answer = async () => (await once(rivals, "message", { signal: ended.signal }))[0];
  await answer();
  return {
    async run(name) {
      rivals.send(name);
      return { time: await answer() };
    },
    stop: () => rivals.kill(),
  };
}

/** Each gives microseconds for one row: its `time`, and for a command of ours the `cpu` of all its threads. */
function casesOn(node, cwd, rows, rivals) {
  function command(...args) {
    const { seconds, cpuMicroseconds } = timeCommand(cwd, args, { node });
    return { time: (seconds * 1e6) / rows, cpu: cpuMicroseconds / rows };
  }
  const onRegistry = (verb, ...flags) => command(verb, "rows.csv", ...READING, ...SIGNING, ...flags);
  function fromNothing(verb, ...flags) {
    remove(cwd, "out.jsonl");
    removeStore(cwd);
    return onRegistry(verb, "--out", "out.jsonl", ...flags);
  }
  const verify = (file, ...flags) => command("verify", file, ...VERIFYING, ...flags);
  const ours = {
    issue: () => fromNothing("issue", ...ONE),
    issueOnTwo: () => fromNothing("issue", ...TWO),
    issueWithLedger: () => fromNothing("issue", ...ONE, ...STORE),
    firstSync: () => fromNothing("sync", ...ONE, ...STORE),
    // On the store that the case before it has left.
    sync: () => onRegistry("sync", ...ONE, ...STORE),
    verify: () => verify("plain.jsonl", ...ONE),
    verifyOnTwo: () => verify("plain.jsonl", ...TWO),
    verifyWithStatus: () => verify("listed.jsonl", ...ONE, "--status-list", "public/status/1"),
  };
  return (name) => ours[name] ?? (() => rivals.run(name));
}

function writeInputs(cwd, rows) {
  writeRegistry(join(cwd, "rows.csv"), rows);
  // Tokens to verify are in the registry's codes, so that verifying maps them back.
  issue(cwd, "rows.csv", "plain.jsonl", "--keep-codes");
  removeStore(cwd);
  issue(cwd, "rows.csv", "listed.jsonl", "--keep-codes", ...STORE);
  timeCommand(cwd, ["status", "publish", "--out", "public", ...SIGNING, ...STORE]);
}

function printRates(rows, samples) {
  const samplesOf = (version, name, measure) =>
    samples[`${name} ${version}`].map((sample) => sample[measure]);
  for (const version of NODE_VERSIONS) {
    const time = (name) => samplesOf(version, name, "time");
    printTable(
      [`work on Node ${version}, ${rows} rows`, "µs each", "rate", "target"],
      RATES.map(([title, name, against, words, target = ""]) => [
        title,
        median(time(name)).toFixed(0),
        against === undefined ? "" : `${ratioOf(time(against), time(name))} ${words}`,
        target,
      ]),
    );
  }
  const [older, newer] = NODE_VERSIONS;
  printTable(
    [
      "CPU of all threads",
      `µs each on Node ${older}`,
      `on Node ${newer}`,
      `${newer} against ${older}`,
      "target",
    ],
    RATES.flatMap(([title, name]) => {
      const [before, after] = NODE_VERSIONS.map((version) => samplesOf(version, name, "cpu"));
      if (before.includes(undefined)) return [];
      return [
        [title, median(before).toFixed(0), median(after).toFixed(0), ratioOf(after, before), CPU_TARGET],
      ];
    }),
  );
}

export async function rates(cwd, { rows, rounds }) {
  const nodes = NODE_VERSIONS.map(nodeOfVersion);
  writeInputs(cwd, rows);
  const rivals = [];
  try {
    for (const node of nodes) rivals.push(await startRivals(cwd, node));
    const caseNamed = nodes.map((node, index) => casesOn(node, cwd, rows, rivals[index]));
    // A case runs on one Node right after the other, and close to what it is compared with.
    const cases = RATES.flatMap(([, name]) =>
      NODE_VERSIONS.map((version, index) => [`${name} ${version}`, caseNamed[index](name)]),
    );
    printRates(rows, await interleave(rounds, Object.fromEntries(cases)));
  } finally {
    for (const { stop } of rivals) stop();
  }
}
