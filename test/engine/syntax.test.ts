import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compileDerivation } from "../../src/engine/derive.ts";
import { compileFormula, formulaNames } from "../../src/engine/formula/compile.ts";
import { FUNCTIONS } from "../../src/engine/formula/functions/table.ts";
import { parseFormula } from "../../src/engine/formula/parse.ts";
import { printFormula } from "../../src/engine/formula/print.ts";
import { BINDING } from "../../src/engine/formula/syntax.ts";
import { ClaimsmithError } from "../../src/errors.ts";
import { codes, errorOf, evaluate, shapeOf, TODAY } from "./support.ts";

const withoutSpans = (tree) =>
  JSON.parse(
    JSON.stringify(tree, (key, value) => (key === "span" || key === "nameSpan" ? undefined : value)),
  );
const form = (name, members = {}) =>
  fc.record({ form: fc.constant(name), ...members }, { noNullPrototype: true });

function trees({ name, text, call }) {
  const leaf = fc.oneof(
    form("number", { digits: fc.constantFrom("0", "1", "2", "007", "0.1", "99999999999999999999") }),
    form("text", { value: text }),
    form("boolean", { value: fc.boolean() }),
    form("null"),
    form("item"),
    { weight: 6, arbitrary: form("name", { name, local: fc.boolean() }) },
  );
  return fc.letrec((tie) => {
    const [tree, list] = [tie("tree"), fc.array(tie("tree"), { maxLength: 3 })];
    const operator = fc.constantFrom(...Object.keys(BINDING));
    return {
      tree: fc.oneof(
        { maxDepth: call.depth, depthSize: "large" },
        leaf,
        form("list", { items: list }),
        form("each", { target: tree }),
        form("member", { target: tree, name }),
        form("prefix", { operator: fc.constantFrom("not", "-"), operand: tree }),
        { weight: 3, arbitrary: form("binary", { operator, left: tree, right: tree }) },
        { weight: 3, arbitrary: form("call", { name: call.name, args: list }) },
      ),
    };
  }).tree;
}

describe("for any formula", () => {
  const member = shapeOf({ n: "decimal", s: "string" });
  const shape = shapeOf({
    n: "decimal",
    s: "string",
    d: "date",
    b: "boolean",
    x: "any",
    l: [member],
    z: "any",
  });
  const records = [
    {
      n: 0.1,
      s: "2020-01-01",
      d: "2020-02-29",
      b: true,
      x: "12",
      l: [{ n: 1, s: "a" }, { n: 0 }],
      z: [1, 2],
    },
    { n: "1", s: 1, d: "never", b: 0, x: { n: [[null]] }, l: [null, 3, "urn:a"], z: [{}, "", true] },
    {},
  ];

  function outcomesOf(source) {
    return records.map((record) => {
      try {
        const result = compileFormula(source, shape).evaluate(record, TODAY);
        if (result !== undefined) expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
        return "result";
      } catch (error) {
        if (!(error instanceof ClaimsmithError)) throw error;
        return error.code;
      }
    });
  }

  it("printing and then parsing gives the same tree", () => {
    const text = fc.oneof(
      fc.string({ unit: "binary", maxLength: 4 }),
      fc.constantFrom("'\"`\\\n", "in", "a"),
    );
    const property = fc.property(trees({ name: text, text, call: { name: text, depth: 4 } }), (tree) => {
      expect(withoutSpans(parseFormula(printFormula(tree)))).toEqual(tree);
    });
    fc.assert(property, { seed: 4, numRuns: 1500 });
  });

  it("any text gives a result or a coded error", () => {
    const pieces = [
      ..."()[].,$@'\"`\\^%*/+-<>!= 1nxl",
      "not ",
      " in ",
      "@sum(",
      "@if(",
      "null",
      "==",
      "\ud800",
    ];
    const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(""));
    const sources = fc.sample(fc.oneof(soup, fc.string({ unit: "binary" })), { seed: 5, numRuns: 2000 });
    expect(new Set(sources.flatMap(outcomesOf))).toEqual(
      new Set(["result", "invalid_formula", "formula_failed"]),
    );
  });

  it("any well-formed use of the functions gives a result or a coded error, on good data and bad", () => {
    const tree = trees({
      name: fc.constantFrom(...shape.properties.keys()),
      text: fc.constantFrom("", "n", "DESC", "2020-01-01"),
      call: { name: fc.constantFrom(...FUNCTIONS.keys()), depth: 2 },
    });
    const sources = fc.sample(tree, { seed: 6, numRuns: 4000 }).map(printFormula);
    expect(new Set(sources.flatMap(outcomesOf))).toEqual(
      new Set(["result", "invalid_formula", "formula_failed"]),
    );
  });
});

it.each([
  ["1 + 2 * 3", 7],
  ["(1 + 2) * 3", 9],
  ["10 - 4 - 3", 3],
  ["-2 ^ 2", -4],
  ["2 ^ 3 ^ 2", 512],
  ["2 ^ -1", 0.5],
  ["true or false and false", true],
  ["!(1 > 2) && (false || true)", true],
  ["not 1 == 2", true],
  [`"it's" == 'it\\'s'`, true],
  ["2 in [1, 2] and 3 not in [1, 2]", true],
  ["@today() == @today", true],
])("%s is %j", (source, result) => {
  expect(evaluate(source)).toEqual(result);
});

it("reads names in backticks and in any script", () => {
  expect(evaluate("@concat(`Date of birth`, ስም, $in)", { "Date of birth": "a", ስም: "b", in: "c" })).toBe(
    "abc",
  );
});

it("lists the names that a formula reads from its record", () => {
  expect(formulaNames("a.b + $c + @count(`d e`, $age > f) + a.g")).toEqual(["a", "c", "d e", "f"]);
});

describe("a mistake", () => {
  const shape = shapeOf({
    age: "integer",
    born: "date",
    seen: "datetime",
    name: "string",
    status: codes("active", "closed"),
    members: [shapeOf({ age: "integer", adult: "boolean" })],
  });

  it("is shown with a caret under the place", () => {
    expect(errorOf(() => compileFormula("@years(@today - bron)", shape))).toMatchObject({
      code: "invalid_formula",
      message: 'Unknown name "bron". Did you mean "born"?\n  @years(@today - bron)\n                  ^^^^',
    });
  });

  it.each([
    ["", "Expected a value"],
    ["age = 18", 'Compare with "=="'],
    ["#age", 'written with "$"'],
    ["(age))", "never opened"],
    ["'abc", "never closed"],
    ["1 < age < 9", "cannot be chained"],
    ["sum(members[].age)", "write @sum"],
    ["@yeras(@today - born)", 'Did you mean "@years"?'],
    ["@round()", "Write @round(number, places)"],
    ["age + name", "Expected a number, but this is text. Convert it with @number."],
    ["age == '18'", "Expected a number"],
    ["age and true", "Expected true or false"],
    ["@today - born", "Measure it with @years"],
    ["@today - born > 18", "Measure it with @years"],
    ["born < '2026-02-30'", "not a real date"],
    ["born < seen", "Take its date with @date"],
    ["age > null", '"== null"'],
    ["name in ['a', null]", '"== null"'],
    ["status == 'actve'", 'is not one of the field\'s codes. Did you mean "active"?'],
    ["'Closed' != status", 'Did you mean "closed"?'],
    ["status in ['active', 'open']", '"open" is not one'],
    ["@coalesce(status, 'none') == 'nome'", 'Did you mean "none"?'],
    ["status > 'active'", "Codes have no order"],
    ["members.age", "Write [].age"],
    ["members[].age > 1", "but this is a list of numbers"],
    ["@sum(age)", "Expected a list of numbers"],
    ["@count(members[].adult)", "@count(list, $)"],
    ["@sort(members, 'aeg')", 'Did you mean "age"?'],
    ["@sort(members, 'age', 'UP')", "'ASC' or 'DESC'"],
    ["@if(true, 1, 'a')", "Expected a number"],
    ["$", "needs a name"],
    ["name.length", "Only a record has fields"],
  ])("in %j is explained", (source, explanation) => {
    const error = errorOf(() => compileFormula(source, shape));
    expect(error.code).toBe("invalid_formula");
    expect(error.message).toContain(explanation);
    expect(error.message).toMatch(/\n +\^+$/);
  });
});

describe("limits", () => {
  it.each([
    [`'${"a".repeat(5000)}'`, "4096 characters"],
    [`${"(".repeat(100)}1${")".repeat(100)}`, "64 levels"],
    [`${"-".repeat(4000)}1`, "64 levels"],
    [`1${"+1".repeat(2000)}`, "500 operators"],
    [`x${".a".repeat(2000)}`, "500 operators"],
    ["9".repeat(41), "40 digits"],
  ])("refuse formula %#, in a short message", (source, limit) => {
    const { message } = errorOf(() => evaluate(source, { x: 1 }));
    expect(message).toContain(limit);
    expect(message.length).toBeLessThan(400);
  });

  it("allow a long sum", () => {
    expect(evaluate(`1${"+1".repeat(500)}`)).toBe(501);
  });

  it.each([
    ["@any(list, @any(list, @any(list, $ < 0)))", "1000000 steps"],
    ["@replace(@replace(text, 'a', text), 'a', text)", "1048576 characters"],
    ["9 ^ 9 ^ 9 ^ 9", "too large"],
  ])("stop %s", (source, limit) => {
    const record = { list: Array.from({ length: 200 }, (_, index) => index), text: "a".repeat(200) };
    expect(errorOf(() => evaluate(source, record))).toMatchObject({
      code: "formula_failed",
      message: expect.stringContaining(limit),
    });
  });
});

describe("prototypes and globals", () => {
  it.each(["constructor", "__proto__", "globalThis", "process.env", "@constructor", "@toString(1)"])(
    "%s is unknown",
    (source) => {
      expect(errorOf(() => evaluate(source)).message).toMatch(/^Unknown/);
    },
  );

  it.each(["x.constructor", "x.__proto__", "toString", "@sort([x], 'valueOf')"])(
    "%s is missing",
    (source) => {
      expect(evaluate(source, { x: {} }, { toString: "any" })).toBeUndefined();
    },
  );

  it("a field named __proto__ is an ordinary member", () => {
    const shape = shapeOf({ x: "any", ["__proto__"]: { expression: "x" } });
    const record = { x: { admin: true } };
    expect(compileDerivation(shape).apply(record, TODAY)).toEqual([]);
    expect(JSON.stringify(record)).toBe('{"x":{"admin":true},"__proto__":{"admin":true}}');
    expect(record.admin).toBeUndefined();
  });
});
