import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { load } from "js-yaml";
import { BIN, interleave, median, printTable, ratioOf, remove, timeNode, writeRegistry } from "./measure.js";
import { issue, VERIFYING } from "./project.js";

const PUBLICSCHEMA = resolve(
  process.env.CLAIMSMITH_CONFORMANCE_DATA ?? "../shared/data",
  "publicschema/schema",
);

function secondsToParse(texts) {
  const started = performance.now();
  for (const text of texts) load(text);
  return (performance.now() - started) / 1000;
}

export async function start(cwd, { rounds }) {
  const row = (title, ours, baseline, name) => [
    title,
    `${(median(ours) * 1000).toFixed(0)} ms`,
    `${ratioOf(ours, baseline)} ${name}, ${(median(baseline) * 1000).toFixed(0)} ms`,
    "under 8 ×",
  ];
  writeRegistry(join(cwd, "one.csv"), 1);
  issue(cwd, "one.csv", "one.jsonl", "--keep-codes");
  const cold = await interleave(rounds * 5, {
    node: () => timeNode(cwd, ["-e", "0"]).seconds,
    verify: () => timeNode(cwd, [BIN, "verify", "one.jsonl", ...VERIFYING]).seconds,
  });
  const rows = [row("one `verify`, from a cold start", cold.verify, cold.node, "`node -e 0`")];

  if (existsSync(PUBLICSCHEMA)) {
    const files = readdirSync(PUBLICSCHEMA, { recursive: true }).filter((name) => name.endsWith(".yaml"));
    const texts = files.map((name) => readFileSync(join(PUBLICSCHEMA, name), "utf8"));
    const model = await interleave(rounds, {
      parse: () => secondsToParse(texts),
      build() {
        remove(cwd, "built");
        return timeNode(cwd, [BIN, "model", "build", "--model", PUBLICSCHEMA, "--out", "built"]).seconds;
      },
    });
    rows.push(row("`model build` of PublicSchema", model.build, model.parse, "parsing its YAML"));
  } else
    console.log(`\nNot measured: model build. ${PUBLICSCHEMA} is missing; set CLAIMSMITH_CONFORMANCE_DATA.`);
  printTable(["work", "time", "against", "target"], rows);
}
