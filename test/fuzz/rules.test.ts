import { rmSync } from "node:fs";
import { expect } from "vitest";
import { parseRules } from "../../src/engine/rules/parse.ts";
import { projectWith } from "../support/rules.ts";
import { fuzz, mutatedText, unlessRefused } from "./mutator.ts";

const RULES = [
  "#Thing int::inRange 100 900 error^^unique warning",
  "list strict::regex fullmatch (?P<code>[a-f]{1,3}|\\d+)$ error",
  "#`Thing` matchAtLeastOne Thing.note set warning^^required",
  "matchNone Thing.note value warning",
  "url https example.org::IsNA",
  "protectAges days warning::num",
  "date::recommended",
  "@length(value) >= @length(note) warning",
];
const inputs = mutatedText(RULES, [
  "::",
  "^^",
  "float",
  "str",
  "like",
  "search",
  "filenameExists",
  "(?",
  "{9,1}",
]);

fuzz("a damaged rule is parsed or refused", { inputs, good: RULES, share: 5 }, (text) =>
  unlessRefused(() => parseRules(text)),
);

const ROWS =
  'note,value\na,120\nb,120\nc,"a,b"\nd,\ne,Not Applicable\nf,https://example.org/\ng,2026-02-30\n';

fuzz("a damaged rule judges rows, or stops the load", { inputs, good: RULES, share: 0.3 }, async (rules) => {
  const { cwd, run } = projectWith({
    properties: [{ id: "value", rules }, { id: "note" }],
    concepts: [{ id: "Thing", properties: ["note", "value"] }],
  });
  const { code, stderr } = await run(["validate", "-", "--concept", "Thing", "--json"], ROWS);
  rmSync(cwd, { recursive: true });
  expect(stderr).not.toContain("error (internal)");
  return code !== 2;
});
