import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compilePattern } from "../../../src/engine/pattern.ts";
import { parseRules } from "../../../src/engine/rules/parse.ts";
import { fromPythonPattern } from "../../../src/engine/rules/python-pattern.ts";
import { ClaimsmithError } from "../../../src/errors.ts";

const levels = (text) => parseRules(text)[0].rules.map(({ name, level }) => `${name} ${level}`);

describe("the text of rules", () => {
  it.each([
    ["list", "list error"],
    ["regex search a", "regex error"],
    ["str", "str error"],
    ["str error", "str error"],
    ["str warning", "str warning"],
    ["string", "str error"],
    ["URL", "url error"],
    ["date", "date error"],
    ["inRange -5 -1", "inRange error"],
    ["inRange .5 1", "inRange error"],
    ["unique", "unique error"],
    ["recommended", "recommended warning"],
    ["protectAges", "protectAges warning"],
    ["matchAtleastOne Patient.PatientID set", "matchAtLeastOne warning"],
    ["matchNone Patient.Patient ID value error", "matchNone error"],
    ["filenameExists syn61682648", "filenameExists error"],
    ["required warning", "required error"],
    ["isNa", "IsNA error"],
    ["exit_date >= enrollment_date", "formula error"],
    ["date >= start warning", "formula warning"],
    ["num - 1 > 0", "formula error"],
    ["num+1>0", "formula error"],
    ["@count(list) < 3", "formula error"],
    ["not closed or paid", "formula error"],
  ])("reads %s as %s", (text, expected) => expect(levels(text)).toEqual([expected]));

  it("gives a combination's closing level to its type, and not to rules of their own", () => {
    expect(levels("int::inRange 100 900 warning")).toEqual(["int warning", "inRange warning"]);
    expect(levels("int error :: inRange 1 9 warning")).toEqual(["int error", "inRange warning"]);
    expect(levels("unique::inRange 1 9 warning")).toEqual(["unique error", "inRange warning"]);
    expect(levels("protectAges::inRange 1 9 error")).toEqual(["protectAges warning", "inRange error"]);
  });

  it.each([
    ["uniqe", 'Did you mean "unique"?'],
    ["int::inRang 1 5", 'Did you mean "inRange"?'],
    ["unique eror", 'Did you mean "error"?'],
    ["regex search a warnng", 'Did you mean "warning"?'],
    ["regex serch a", 'Did you mean "search"?'],
    ["regex search (?=a)", "without lookaround"],
    ["regex fullmatch a)|(b", "cannot be used"],
    ["list strct", 'Did you mean "strict"?'],
    ["inRange 5", "inRange LOWEST HIGHEST"],
    ["inRange 9 1", "above its highest"],
    ["matchNone Patient.id", "value|set"],
    ["int::", "no rule beside it"],
    ["int^^str", "two sets"],
    ["#A int^^#A str", "two sets"],
    ["# int^^", 'right after "#"'],
    ["a = b", 'Compare with "=="'],
  ])("refuses %s", (text, message) => expect(() => parseRules(text)).toThrow(message));

  it("gives rules or a coded error for any text", () => {
    const words =
      "list regex search int inRange url unique matchNone A.b set error warning :: ^^ #A ` ( [ \\ 1 >= @".split(
        " ",
      );
    const text = fc.array(fc.oneof(fc.constantFrom(...words, " ", " "), fc.string({ maxLength: 3 })), {
      maxLength: 12,
    });
    const outcomes = new Set();
    fc.assert(
      fc.property(text, (parts) => {
        try {
          outcomes.add(Array.isArray(parseRules(parts.join(" "))));
        } catch (error) {
          expect(error).toBeInstanceOf(ClaimsmithError);
          outcomes.add(error.code);
        }
      }),
      { seed: 8, numRuns: 2000 },
    );
    expect(outcomes).toEqual(new Set([true, "invalid_rule"]));
  });
});

describe("Python's patterns", () => {
  it.each([
    ["search", "[a-f]", ["xa"], ["x"]],
    ["match", "[a-f]", ["ax"], ["xa"]],
    ["match", "a|b", ["bx"], ["xb"]],
    ["fullmatch", "a|ab", ["a", "ab"], ["abc", "xab"]],
    ["fullmatch", "\\d\\$", ["1$"], ["1$2"]],
    ["search", "\\A(?P<n>a{,2})\\Z", ["", "aa"], ["aaa"]],
    ["search", "^{x}[]a]]\\-\\_$", ["{x}]]-_", "{x}a]-_"], ["x"]],
  ])("%s %s", (module, source, good, bad) => {
    const pattern = compilePattern(fromPythonPattern(source, module));
    expect([...good, ...bad].filter((text) => pattern.test(text))).toEqual(good);
  });

  it("answers on text that would stall a backtracking engine", () => {
    expect(compilePattern(fromPythonPattern("(a+)+", "fullmatch")).test(`${"a".repeat(5000)}!`)).toBe(false);
  });
});
