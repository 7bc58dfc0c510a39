import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { errorOf, evaluate, shapeOf } from "./support.ts";

const failure = (message) => ({ code: "formula_failed", message: expect.stringContaining(message) });

describe("numbers", () => {
  it.each([
    ["0.1 + 0.2 == 0.3", true],
    ["1.1 * 1.1", 1.21],
    ["10 / 3 * 3 == 10", true],
    ["10 / 3 * 3 - 10", 0],
    ["@floor(10 / 3 * 3)", 10],
    ["1 / 3", 0.3333333333333333],
    ["@sqrt(2) ^ 2 == 2", true],
    ["[7 % 3, -7 % 3, 0.3 % 0.1]", [1, -1, 0]],
    ["[@round(1.005, 2), @round(-2.5), @round(1250, -2)]", [1.01, -3, 1300]],
    ["[@floor(-1.5), @ceil(1.2), @abs(-0.5), -1 * 0]", [-2, 2, 0.5, 0]],
    ["9007199254740991 + 2 - 9007199254740991", 2],
    ["@text(9007199254740991 * 10 + 0.05)", "90071992547409910.05"],
    ["[@sum(1, 2.5), @average([1, 2]), @min(3, 2), @max([0.1, 0.25])]", [3.5, 1.5, 2, 0.25]],
  ])("%s is %j", (source, result) => {
    expect(evaluate(source)).toEqual(result);
  });

  it.each([
    ["1 + 1 / 0", "1 / 0 divides by zero"],
    ["1 % (0.1 - 0.1)", "divides by zero"],
    ["0 ^ -1", "divides by zero"],
    ["@sqrt(-1)", "is not a real number"],
    ["9007199254740991 + 2", "too large for a JSON number"],
    ["900719925474099 + 0.01", "more digits than a JSON number holds"],
    ["@round(1, 0.5)", "needs a whole number"],
  ])("%s fails", (source, message) => {
    expect(errorOf(() => evaluate(source))).toMatchObject(failure(message));
  });

  it("adds and multiplies money as whole cents would", () => {
    const cents = fc.integer({ min: -1e9, max: 1e9 });
    const property = fc.property(cents, cents, fc.nat(1000), (a, b, times) => {
      const total = evaluate("(a + b) * times", { a: a / 100, b: (b / 100).toFixed(2), times });
      expect(total).toBe(((a + b) * times) / 100 + 0);
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});

describe("a missing value", () => {
  const fields = { n: "decimal", b: "boolean", s: "string", d: "date", none: "decimal[]", gaps: "decimal[]" };
  const result = (source) => evaluate(source, { s: null, gaps: [1, null] }, fields);

  it.each([
    "n + 1",
    "n * 0",
    "n >= 18",
    "n == n",
    "s != 'a'",
    "not b",
    "b and true",
    "false or b",
    "n in [1]",
    "n not in []",
    "2 in gaps",
    "@years(@today - d)",
    "@if(b, 1, 2)",
    "@if(false, 1)",
    "@concat('a', s)",
    "@join(gaps, ',')",
    "@count(none)",
    "@count(gaps)",
    "@count(gaps, $ > 0)",
    "@sum(none)",
    "@sum(gaps)",
    "@sum(1, n)",
    "@average([])",
    "@max([])",
    "@min(gaps)",
    "@top([], 1)",
    "@sort(gaps)",
    "@filter(gaps, $ > 0)",
    "@any(gaps, $ > 1)",
    "@every(gaps, $ > 0)",
    "gaps",
  ])("makes %s missing", (source) => {
    expect(result(source)).toBeUndefined();
  });

  it.each([
    ["n == null and s == null", true],
    ["n != null", false],
    ["null != gaps", true],
    ["b and false", false],
    ["b or true", true],
    ["d == null or d > @today", true],
    ["1 in gaps", true],
    ["@any(gaps, $ == 1)", true],
    ["@every(gaps, $ > 1)", false],
    ["@coalesce(n, 5)", 5],
    ["@sum(@coalesce(none, []))", 0],
    ["@sum(@filter(gaps, $ != null))", 1],
    ["@if(true, 1, 1 / 0)", 1],
  ])("leaves %s as %j", (source, expected) => {
    expect(result(source)).toEqual(expected);
  });
});

describe("an untyped value", () => {
  it.each([
    ["x + 1", "041.5", 42.5],
    ["x >= 18", "9", false],
    ["x == 1", "1.0", true],
    ["x == '1'", "01", false],
    ["x == '1'", 1, true],
    ["x in [1, 2]", "2", true],
    ["x > '10'", "9", false],
    ["x < @today", "2020-01-01", true],
    ["x >= '2020-01-01'", "2020-01-01", true],
    ["@years(@today - x)", "2000-03-02", 25],
    ["@days(x - x)", "2000-03-02", 0],
    ["x - x", "5", 0],
    ["not x", "FALSE", true],
    ["@coalesce(x, 0) + 1", "2", 3],
    ["@sum(x)", ["1.5", 2], 3.5],
    ["@max(x)", ["9", "10"], "10"],
    ["x.a[].b", { a: [{ b: 1 }, { b: [2, 3] }] }, [1, 2, 3]],
    ["x", "00731", "00731"],
    ["@number(x)", "00731", 731],
  ])("in %s reads %j", (source, x, result) => {
    expect(evaluate(source, { x })).toEqual(result);
  });

  it.each([
    ["x > 1", "1,200", "x is not a plain decimal number"],
    ["x == 1", "1e0", "x is not a plain decimal number"],
    ["x + 1", "", "x is not a plain decimal number"],
    ["x + 1", true, "x is not a plain decimal number"],
    ["x + 0", 2 ** 60, "x is too large to be exact"],
    ["x < @today", "01/02/2020", "x is not a real date written YYYY-MM-DD"],
    ["x == '2020-02-01'", "01/02/2020", "x is not a real date written YYYY-MM-DD"],
    ["x < x", "01/02/2020", "not all numbers or all dates"],
    ["x and true", "yes", "x is not true or false"],
    ["x == 'a'", ["a"], "x is not text"],
    ["@sum(x)", "12", "x is not a list"],
    ["x.a", "secret", "not a record"],
  ])("in %s refuses %j", (source, x, message) => {
    expect(errorOf(() => evaluate(source, { x }))).toMatchObject(failure(message));
  });

  it("is the only kind that is converted", () => {
    expect(errorOf(() => evaluate("n + 1", { n: "1" }, { n: "integer" }))).toMatchObject(
      failure("n is not a number"),
    );
  });
});

describe("lists of records", () => {
  const member = shapeOf({ name: "string", age: "integer", pay: "decimal[]" });
  const fields = { members: [member], age: "integer", limit: "integer" };
  const members = [
    { name: "Bo", age: 40, pay: [1.1, 2.2] },
    { name: "Al", age: 9, pay: [] },
    { name: "Cy", age: 40, pay: [3] },
  ];

  it.each([
    ["@all(members[].age)", [40, 9, 40]],
    ["@sum(members[].pay) / @count(members)", 2.1],
    ["@count(members, $age < limit)", 1],
    ["@count(members, age < 18)", 1],
    ["@filter(members, $age >= 18)[].name", ["Bo", "Cy"]],
    ["@filter(members, @any($pay, $ > 2.5 and age > limit))[].name", ["Cy"]],
    ["@any(members, $name == 'Al') and not @every(members, $age > 9)", true],
    ["@sort(members, 'age')[].name", ["Al", "Bo", "Cy"]],
    ["@sort(members, 'age', 'DESC')[].name", ["Bo", "Cy", "Al"]],
    ["@top(@sort(members, @sum($pay)), 1).name", "Bo"],
    ["@sort(members[].name, 'DESC')", ["Cy", "Bo", "Al"]],
    ["@top(@sort([3, 10, 2]), 2)", [10, 3]],
    ["@top([1], 5)", [1]],
  ])("%s is %j", (source, result) => {
    expect(evaluate(source, { members, age: 99, limit: 18 }, fields)).toEqual(result);
  });

  it("gives nothing for a member that is only an IRI", () => {
    expect(evaluate("@sum(members[].age)", { members: [{ age: 1 }, "urn:x:2"] }, fields)).toBeUndefined();
  });
});

it.each([
  ["@concat('a', 1.50, true, @today)", "a1.5true2026-03-01"],
  ["@upper(@trim(' né '))", "NÉ"],
  ["@lower('İA') == @lower('İa')", true],
  ["@length('a𠮷')", 2],
  ["[@left('𠮷ab', 1), @right('abc', 2), @right('abc', 0), @right('a', 5)]", ["𠮷", "bc", "", "a"]],
  ["[@substring('abcd', 2, 2), @substring('abcd', 3)]", ["bc", "cd"]],
  ["[@contains('abc', 'b'), @startsWith('abc', 'b'), @endsWith('abc', 'c')]", [true, false, true]],
  ["@replace('a.b.c', '.', '$&')", "a$&b$&c"],
  ["@join(@split('a;b', ';'), ', ')", "a, b"],
  ["@number('-1.50')", -1.5],
])("%s is %j", (source, result) => {
  expect(evaluate(source)).toEqual(result);
});
