import { describe, expect, test } from "vitest";
import { loadModel } from "../../src/index.ts";
import { Coder } from "../../src/vocab/codes/coder.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { modelWith } from "../support/models.ts";

const starter = await loadModel();

describe("mapCode", () => {
  test.each([
    ["gender-type", "F", "openimis", "dci", "female", "2", "mapped"],
    ["enrollment-status", "ACTV", "example", undefined, "active", "active", "mapped"],
    ["delivery-channel", "bank_transfer", undefined, "example", "bank_transfer", "BANK", "mapped"],
    ["gender-type", "female", "openimis", undefined, "female", "female", "mapped"],
    ["gender-type", "9", "openspp", undefined, null, null, "no_equivalent"],
    ["gender-type", "O", "openimis", "dci", "other", null, "no_equivalent"],
    ["gender-type", "7", "dci", undefined, null, null, "unknown_code"],
    ["gender-type", "f", "openimis", undefined, null, null, "unknown_code"],
    ["gender-type", "constructor", "openimis", undefined, null, null, "unknown_code"],
    ["country", "SN", "openimis", undefined, "sn", "sn", "mapped"],
    ["country", "sn", undefined, "openspp", "sn", "SN", "mapped"],
    ["sex", "2", "openimis", undefined, "female", "female", "mapped"],
    ["sex", "2", "dci", undefined, null, null, "unknown_code"],
  ])("%s %s from %s to %s", (vocabulary, code, from, to, canonical, result, outcome) => {
    expect(starter.mapCode({ vocabulary, code, from, to })).toEqual({
      code,
      canonical,
      result,
      outcome,
      candidates: [],
    });
  });

  test("several codes that fit are listed, not chosen from", () => {
    expect(starter.mapCode({ vocabulary: "enrollment-status", code: "closed", to: "dhis2" })).toMatchObject({
      result: null,
      outcome: "ambiguous",
      candidates: ["COMPLETED", "CANCELLED"],
    });
  });

  test("with no system, a standard code that a system uses otherwise is ambiguous", () => {
    expect(starter.mapCode({ vocabulary: "education-level", code: "2" }).outcome).toBe("ambiguous");
  });

  test("preferred settles it, and the system's table comes before canonical codes", async () => {
    const rows =
      "[{ code: A, maps_to: a }, { code: A2, maps_to: a, preferred: true }, { code: a, maps_to: b }]";
    const model = await modelWith({
      "vocabularies/v.yaml": `{ id: v, values: [a, b], system_mappings: { s: { values: ${rows} } } }`,
    });
    expect(model.mapCode({ vocabulary: "v", code: "a", to: "s" }).result).toBe("A2");
    expect(model.mapCode({ vocabulary: "v", code: "a", from: "s" }).result).toBe("b");
  });

  test("a misspelt system or vocabulary is an error with a suggestion", () => {
    expect(() => starter.mapCode({ vocabulary: "sex", code: "1", from: "openimiss" })).toThrow(
      'Did you mean "openimis"',
    );
    expect(() => starter.mapCode({ vocabulary: "gender-typ", code: "1" })).toThrow(
      'Did you mean "gender-type"',
    );
  });
});

describe("reading a registry's cell", () => {
  const read = (name, system, text) =>
    Coder.of(starter.concept("Person").properties.get(name), system).readLoosely(text);

  test.each(["f", "FEMALE", "Féminin"])("%s is read by case or label", (text) => {
    expect(read("gender", "openimis", text)).toEqual({ outcome: "mapped", value: "female" });
  });

  test("with no system, another letter case does not settle a standard code that a system uses otherwise", async () => {
    const model = await modelWith({
      "vocabularies/risk.yaml": `
id: risk
values: [{ code: high, standard_code: H }, { code: low, standard_code: L }, harmless]
system_mappings:
  clinic: { values: [{ code: H, maps_to: harmless }, { code: L, maps_to: low }, { code: X, maps_to: high }] }`,
      "properties/risk.yaml": "{ id: risk, vocabulary: risk }",
    });
    const coder = Coder.of(model.contents.properties.get("risk"), undefined);
    expect(coder.readLoosely("h")).toEqual({ outcome: "ambiguous", candidates: ["high", "harmless"] });
    expect(coder.readLoosely("l")).toEqual({ outcome: "mapped", value: "low" });
    expect(coder.readLoosely("x").outcome).toBe("unknown_code");
  });

  test("a label of a declared gap stays a gap", () => {
    expect(read("gender", "openspp", "not applicable").outcome).toBe("no_equivalent");
  });
});

describe("the codes command", () => {
  const run = (...args) => cli(["codes", ...args], { cwd: folderWith() });

  test("prints a result for each code, and exits 1 if one has none", async () => {
    const result = await run("gender-type", "F", "X", "--from", "openimis", "--to", "dci", "--json");
    expect(result.json().map(({ result, outcome }) => [result, outcome])).toEqual([
      ["2", "mapped"],
      [null, "unknown_code"],
    ]);
    expect(result.code).toBe(1);
  });

  test("prints the crosswalk with its gaps", async () => {
    const result = await run("enrollment-status", "--from", "openimis", "--to", "dci");
    expect(result.stdout).toMatch(
      /POTENTIAL +pending_verification +- +no_equivalent\nACTIVE +active +1 +mapped/,
    );
    expect(result.stderr).toBe("openimis has no code for: waitlisted, closed.\n");
    expect(result.code).toBe(0);
  });
});
