import { describe, expect, it } from "vitest";
import { checkFormulas, compileDerivation } from "../../src/engine/derive.ts";
import { addFields, codes, errorOf, shapeOf, TODAY } from "./support.ts";

const formula = (type, expression, more = {}) => ({ type, expression, ...more });

function derive(shape, record) {
  const problems = compileDerivation(shape).apply(record, TODAY);
  return problems.length > 0 ? problems : record;
}

/** Each formula is declared before those that it reads. */
const person = shapeOf({
  eligible: formula("boolean", "enrollment.adult_member and age < 65"),
  enrollment: shapeOf({
    adult_member: formula("boolean", "$is_enrolled and age_over_18"),
    is_enrolled: formula("boolean", "$status == 'active'"),
    status: codes("active", "closed"),
    note: "string",
  }),
  age_over_18: formula("boolean", "age >= 18"),
  age: formula("integer", "@years(@today - born)", { hide: true }),
  born: "date",
  name: "string",
});

describe("applying formulas", () => {
  it("keeps dependency order across levels, and leaves hidden fields out", () => {
    expect(derive(person, { born: "2000-01-01", enrollment: { status: "active" } })).toEqual({
      born: "2000-01-01",
      age_over_18: true,
      eligible: true,
      enrollment: { status: "active", is_enrolled: true, adult_member: true },
    });
  });

  it("discards supplied values even when there is nothing to compute them from", () => {
    const record = { age: 40, age_over_18: true, enrollment: { is_enrolled: true } };
    expect(derive(person, record)).toStrictEqual({ enrollment: {} });
  });

  it("reads a hidden input and takes it out", () => {
    const shape = shapeOf({ pay: { type: "decimal", hide: true }, low: formula("boolean", "pay < 10") });
    expect(derive(shape, { pay: 5 })).toEqual({ low: true });
  });

  it("keeps a hidden result exact", () => {
    const third = formula("decimal", "1 / 3", { hide: true });
    expect(derive(shapeOf({ third, whole: formula("integer", "third * 3") }), {})).toEqual({ whole: 1 });
  });

  it("reports a failure once, at its path, and computes nothing from it", () => {
    const item = shapeOf({
      n: "integer",
      share: formula("decimal", "1 / $n"),
      safe: formula("decimal", "@coalesce($share, 0)"),
    });
    const record = { items: [{ n: 2 }, { n: 0 }] };
    expect(derive(shapeOf({ items: [item] }), record)).toEqual([
      {
        code: "formula_failed",
        path: "items.1.share",
        message: "cannot be computed: 1 / $n divides by zero",
      },
    ]);
    expect(record.items).toEqual([{ n: 2, share: 0.5, safe: 0.5 }, { n: 0 }]);
  });

  it.each([
    [formula("integer", "x / 2"), "3", "is not a whole number"],
    [formula("date", "x"), "soon", "is not a real date"],
    [{ ...codes("a"), expression: "x" }, "b", "is not one of the field's codes"],
  ])("refuses a result that does not fit %j", (field, x, message) => {
    expect(derive(shapeOf({ x: "any", y: field }), { x })).toMatchObject([
      { path: "y", message: expect.stringContaining(message) },
    ]);
  });

  it("lets a subtype override a formula, for itself and for those who read it", () => {
    const child = shapeOf({ fee: formula("decimal", "base / 2") }, "Child");
    const member = shapeOf({ fee: formula("decimal", "base") }, "Member", [child]);
    const household = shapeOf({
      due: formula("decimal", "@sum(members[].fee)"),
      members: [member],
      base: formula("decimal", "5"),
    });
    expect(derive(household, { members: [{ type: "Member" }, { type: "Child" }] }).due).toBe(7.5);
  });

  it("copies records only once their own formulas are computed", () => {
    const item = shapeOf({ n: "integer", twice: formula("integer", "$n * 2") });
    const shape = shapeOf({ best: formula("any", "@top(@sort(items, 'n'))"), items: [item] });
    const record = derive(shape, { items: [{ n: 2 }, { n: 1 }] });
    expect(record.best).toEqual({ n: 2, twice: 4 });
    expect(record.best).not.toBe(record.items[0]);
  });

  it("handles a shape that holds itself, to a limited depth", () => {
    const node = shapeOf({ n: "integer", twice: formula("integer", "n * 2") });
    addFields(node, { next: node });
    expect(derive(node, { n: 1, next: { n: 2, next: {} } })).toEqual({
      n: 1,
      twice: 2,
      next: { n: 2, twice: 4, next: {} },
    });
    const deep = Array.from({ length: 40 }).reduce((next) => ({ next }), {});
    expect(derive(node, deep)).toMatchObject([{ code: "limit_exceeded" }]);
  });

  it("does not look into parts that have no formulas", () => {
    const shape = shapeOf({ one: formula("integer", "1"), other: shapeOf({ n: "integer" }) });
    const record = Object.defineProperty({}, "other", { get: () => expect.unreachable() });
    expect(derive(shape, record).one).toBe(1);
  });

  it("computes a chain of thousands of formulas", () => {
    const links = Array.from({ length: 5000 }, (_, index) => [
      `f${index}`,
      formula("integer", `f${index + 1} + 1`),
    ]);
    expect(derive(shapeOf({ ...Object.fromEntries(links), f5000: "integer" }), { f5000: 0 }).f0).toBe(5000);
  });

  it("gives the whole record one budget of steps", () => {
    const item = shapeOf({ n: "integer", total: formula("integer", "@sum(items[].n)") });
    const items = Array.from({ length: 2000 }, () => ({ n: 1 }));
    expect(derive(shapeOf({ items: [item] }), { items })).toMatchObject([{ code: "limit_exceeded" }]);
  });

  it("traces each reference, function and operator", () => {
    const steps = [];
    compileDerivation(person).apply({ born: "2008-02-29" }, TODAY, ({ path, text }) =>
      steps.push(`${path}: ${text}`),
    );
    expect(steps.filter((step) => step.startsWith("age"))).toEqual([
      'age: @today = "2026-03-01"',
      'age: born = "2008-02-29"',
      "age: @today - born = 2008-02-29 to 2026-03-01",
      "age: @years(@today - born) = 18",
      "age_over_18: age = 18",
      "age_over_18: age >= 18 = true",
    ]);
    expect(steps).toContain("eligible: enrollment.adult_member = missing");
  });

  it("tells which paths the formulas read", () => {
    const paths = ["type", "born", "name", "enrollment", "enrollment.status", "enrollment.note", "unknown"];
    expect(paths.filter(compileDerivation(person).reads)).toEqual([
      "type",
      "born",
      "enrollment",
      "enrollment.status",
    ]);
  });
});

describe("checking formulas", () => {
  const messages = (fields) => checkFormulas(shapeOf(fields)).map(({ message }) => message);

  it("shows a cycle across levels with a caret", () => {
    const inner = shapeOf({ b: formula("integer", "1 + a") });
    expect(messages({ a: formula("integer", "inner.b"), inner })).toEqual([
      "The formulas form a cycle: b → a → b.\n  1 + a\n      ^",
    ]);
  });

  it("reports every faulty field, and refuses to compile", () => {
    const fields = {
      a: formula("boolean", "1"),
      b: { ...codes("yes", "no"), expression: "@if(a, 'yes', 'noo')" },
      c: formula("integer", "[1]"),
    };
    expect(messages(fields)).toEqual([
      expect.stringContaining("Expected true or false, but this is a number"),
      expect.stringContaining('Did you mean "no"?'),
      expect.stringContaining("but this is a list"),
    ]);
    expect(errorOf(() => compileDerivation(shapeOf(fields))).code).toBe("invalid_formula");
  });

  it("keeps $name to the home record", () => {
    expect(messages({ n: "integer", inner: shapeOf({ m: formula("integer", "$n") }) })).toEqual([
      expect.stringContaining('Unknown name "n"'),
    ]);
  });

  it("refuses a name that only some of the enclosing records have", () => {
    const inner = shapeOf({ m: formula("integer", "n") });
    expect(messages({ direct: inner, outer: shapeOf({ n: "integer", inner }) })).toEqual([
      expect.stringContaining('do not all have a "n"'),
    ]);
  });
});

describe("contradictions", () => {
  const found = (shape, record, { today, whole = true } = { today: TODAY }) => {
    const before = structuredClone(record);
    const problems = compileDerivation(shape).contradictions(record, today, () => whole);
    expect(record).toEqual(before);
    return problems.map(({ path }) => path);
  };

  it("are found through hidden and withheld formulas", () => {
    expect(found(person, { born: "2020-01-01", age_over_18: true })).toEqual(["age_over_18"]);
    expect(found(person, { born: "2020-01-01", age: 40, age_over_18: true })).toEqual(["age_over_18"]);
    expect(found(person, { born: "2000-01-01", age_over_18: true })).toEqual([]);
    expect(found(person, { eligible: true, enrollment: { status: "closed" } })).toEqual(["eligible"]);
  });

  it("are found against a disclosed claim that cannot itself be recomputed", () => {
    const record = { age_over_18: false, enrollment: { is_enrolled: true, adult_member: true } };
    expect(found(person, record)).toEqual(["enrollment.adult_member"]);
  });

  it("include a claim whose inputs give no result at all", () => {
    expect(found(person, { born: "2030-01-01", age_over_18: false })).toEqual(["age_over_18"]);
  });

  it("are never drawn from an absent input or an unknown date", () => {
    const shape = shapeOf({
      n: "integer",
      has: formula("boolean", "n != null"),
      m: formula("integer", "@coalesce(n, 0)"),
    });
    expect(found(shape, { has: true, m: 5 })).toEqual([]);
    expect(found(person, { born: "2020-01-01", age_over_18: true }, { today: undefined })).toEqual([]);
  });

  it("are never drawn from a list that may have items withheld", () => {
    const shape = shapeOf({ pay: "decimal[]", total: formula("decimal", "@sum(pay)") });
    expect(found(shape, { pay: [1], total: 3 }, { whole: false })).toEqual([]);
    expect(found(shape, { pay: [1], total: 3 }, { whole: true })).toEqual(["total"]);
  });

  it("allow a derived list to be disclosed in part", () => {
    const shape = shapeOf({ s: "string", parts: formula("string", "@split(s, ',')", { multiple: true }) });
    expect(found(shape, { s: "a,b", parts: ["b"] }, { whole: false })).toEqual([]);
    expect(found(shape, { s: "a,b", parts: ["c"] }, { whole: false })).toEqual(["parts"]);
    expect(found(shape, { s: "a,b", parts: ["b"] }, { whole: true })).toEqual(["parts"]);
  });
});
