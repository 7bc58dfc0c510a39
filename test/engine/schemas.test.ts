import { describe, expect, it } from "vitest";
import { createEvaluator } from "../../src/engine/schemas/evaluator.ts";
import { errorOf } from "./support.ts";

const object = (properties, required = [], more = {}) => ({ type: "object", properties, required, ...more });
const [text, number] = [{ type: "string" }, { type: "number" }];
const computed = (type, expression, more = {}) => ({ type, expression, ...more });
const idOf = (name) => `https://example.com/schemas/${name}`;

function evaluate(record, ...schemas) {
  const copy = structuredClone(record);
  createEvaluator(schemas.map((schema, index) => ({ name: `s${index + 1}`, schema })))(copy, "2019-11-01");
  return copy;
}

const names = { firstName: text, lastName: text, dateOfBirth: text };
const john = { firstName: "John", lastName: "Doe", dateOfBirth: "1979-10-17" };
const person = object(
  { ...names, age: computed("integer", "@years(@today - dateOfBirth)", { id: "age" }) },
  [],
  {
    $id: idOf("people/person"),
  },
);

const shape = object({ type: text, size: { type: "object" }, area: number }, ["type", "size"], {
  $id: idOf("geometry/shape"),
});
const figure = (kind, sides, area) =>
  object(
    {
      type: { type: "string", enum: [kind] },
      size: object(Object.fromEntries(sides.map((side) => [side, number])), sides),
      area: computed("number", area),
    },
    ["type", "size"],
    { $id: idOf(`geometry/${kind}`), $extends: shape.$id },
  );
const rectangle = figure("rectangle", ["A", "B"], "$size.A * $size.B");
const circle = figure("circle", ["radius"], "@pi * $size.radius ^ 2");
const triangle = figure(
  "triangle",
  ["A", "B", "C"],
  "@sqrt(s * (s - $size.A) * (s - $size.B) * (s - $size.C))",
);
triangle.properties.s = computed("number", "($size.A + $size.B + $size.C) / 2", { hide: true });
const figures = [shape, rectangle, triangle, circle];

describe('the listings of "Object-Oriented Data" by Sergey Kucherov', () => {
  const players = {
    id: "listPlayers",
    type: "array",
    items: [object({ name: text, total: number }, ["name", "total"])],
  };
  const score = Object.entries({ Pete: 13.2, Alise: 23.6, Simon: 14.8, Helga: 12.1 }).map(
    ([name, total]) => ({ name, total }),
  );

  it("1 and 2: a schema without formulas only matches", () => {
    const schema = object(names, Object.keys(names));
    expect(evaluate(john, schema)).toEqual(john);
    expect(errorOf(() => evaluate({ firstName: "John" }, schema)).message).toContain(
      "required property 'lastName'",
    );
  });

  it("3 and 4: an age", () => {
    expect(evaluate(john, person)).toEqual({ ...john, age: 40 });
  });

  it("5 and 6: an average over a list", () => {
    const average = computed("number", "@average(@all(listPlayers[].total))");
    const schema = object({ score: players, average }, ["score", "average"]);
    expect(evaluate({ score }, schema)).toEqual({ score, average: 15.925 });
  });

  it("7 and 8: a formula in each item", () => {
    const fields = { name: text, rate: number, hours: number, total: computed("number", "$rate * $hours") };
    const schema = object({ employees: { type: "array", items: [object(fields, Object.keys(fields))] } });
    const hours = [7.5, 6, 12.5, 4];
    const employees = score.map(({ name, total }, index) => ({
      name,
      rate: total,
      hours: hours[index],
      total: 7.5,
    }));
    expect(evaluate({ employees }, schema).employees.map(({ total }) => total)).toEqual([
      99, 141.6, 185, 48.4,
    ]);
  });

  it("9 and 10: a winner from a hidden list", () => {
    const sorted = computed("array", "@sort(listPlayers, 'total', 'ASC')", { id: "listSorted", hide: true });
    const winner = computed("string", "@top(@all(listSorted[].name),1)");
    expect(evaluate({ score }, object({ score: players, sorted, winner }))).toEqual({
      score,
      winner: "Alise",
    });
  });

  it("11 and 12: inheritance", () => {
    const order = { subtotal: 78.12, tax: 0.035, shipping: 20.5 };
    const total = computed("number", "($subtotal+$shipping)*(1+$tax)");
    const customer = object(
      {
        order: object({ subtotal: number, tax: number, shipping: number, total }, Object.keys(order)),
        restricted: computed("boolean", "age < 18"),
      },
      ["order"],
      { $extends: person.$id },
    );
    expect(evaluate({ ...john, order }, customer, person)).toEqual({
      ...john,
      age: 40,
      order: { ...order, total: 102.0717 },
      restricted: false,
    });
    expect(evaluate(john, customer, person)).toEqual({ ...john, age: 40 });
  });

  it.each([
    ["13 to 15", { type: "rectangle", size: { A: 6, B: 4.5 } }, 27],
    ["16", { type: "triangle", size: { A: 8, B: 5, C: 9 } }, expect.closeTo(19.9, 3)],
    ["17", { type: "circle", size: { radius: 8 } }, expect.closeTo(201.062, 3)],
  ])("%s: the matching schema computes the area", (_listing, record, area) => {
    expect(evaluate(record, ...figures)).toEqual({ ...record, area });
    expect(evaluate(record, ...figures.toReversed())).toEqual({ ...record, area });
  });
});

describe("choosing a schema", () => {
  const box = { type: "rectangle", size: { A: 2, B: 3 } };

  it("refuses a tie", () => {
    const rival = { ...rectangle, $id: idOf("rival") };
    expect(errorOf(() => evaluate(box, shape, rectangle, rival))).toMatchObject({
      code: "ambiguous_schema",
      message: expect.stringContaining("s2 and s3"),
    });
  });

  it("says why each schema did not match, with no value", () => {
    const { code, message } = errorOf(() =>
      evaluate({ type: "rectangle", size: "secret" }, shape, rectangle),
    );
    expect(code).toBe("invalid_record");
    expect(message).toBe(
      "The object matches no schema:\n  s1: size must be object\n  s2: size must be object",
    );
  });

  it("ignores what was supplied for a computed field", () => {
    expect(evaluate({ ...box, area: "large" }, ...figures).area).toBe(6);
  });

  it("lets a child override a formula and add to a closed parent", () => {
    const parent = object({ fee: computed("number", "10") }, [], {
      $id: "parent",
      additionalProperties: false,
    });
    const child = object({ off: number, fee: { expression: "10 - off" } }, ["off"], { $extends: "parent" });
    expect(evaluate({ off: 4 }, parent, child)).toEqual({ off: 4, fee: 6 });
    expect(errorOf(() => evaluate({ off: 4, x: 1 }, parent, child)).message).toContain("x is not declared");
  });

  it("chooses for each nested object that refers to a schema", () => {
    const parts = { type: "array", items: { $ref: shape.$id } };
    const drawing = object({ total: computed("number", "@sum(parts[].area)"), parts });
    const record = { parts: [box, { type: "triangle", size: { A: 3, B: 4, C: 5 } }] };
    expect(evaluate(record, drawing, ...figures).total).toBe(12);
  });
});

describe("a schema", () => {
  it("can read an id from anywhere outside a list, before a field of that name", () => {
    const line = object({ rate: number, cost: computed("number", "$rate * rate") });
    const schema = object({
      lines: { type: "array", items: line },
      settings: object({ exchange: { ...number, id: "rate" } }),
    });
    expect(evaluate({ lines: [{ rate: 2 }], settings: { exchange: 10 } }, schema).lines[0].cost).toBe(20);
  });

  it("can be recursive, and take formulas from $defs and allOf", () => {
    const $defs = { twice: object({ n: number, twice: computed("number", "$n * 2") }) };
    const schema = { $defs, allOf: [{ $ref: "#/$defs/twice" }], properties: { next: { $ref: "#" } } };
    expect(evaluate({ n: 1, next: { n: 2 } }, schema)).toEqual({ n: 1, twice: 2, next: { n: 2, twice: 4 } });
  });

  it("has its patterns matched in linear time, each by its own", () => {
    const schema = object({ a: { ...text, pattern: "^(a+)+$" }, b: { ...text, pattern: "^b$" } });
    expect(evaluate({ a: "aa", b: "b" }, schema)).toEqual({ a: "aa", b: "b" });
    expect(errorOf(() => evaluate({ a: `${"a".repeat(500)}!` }, schema)).code).toBe("invalid_record");
  });

  it("holds a result to its own constraints", () => {
    const schema = object({ n: computed("number", "-1", { minimum: 0 }) });
    expect(errorOf(() => evaluate({}, schema)).message).toContain("n must be >= 0");
  });

  it.each([
    [[{ $extends: idOf("geometry/shap") }, shape], `Did you mean "${shape.$id}"?`],
    [
      [
        { $id: "a", $extends: "b" },
        { $id: "b", $extends: "a" },
      ],
      "extends or refers to itself",
    ],
    [[shape, shape], "also that of s1"],
    [[object({ a: { $ref: "#/$defs/a" } })], "nothing is there"],
    [[object({ a: { enum: "one" } })], "s1 at /properties/a: enum must be array"],
    [[object({ a: { pattern: "(?=a)" } })], "s1 at /properties/a: The pattern cannot be used"],
    [[object({ a: { expresion: "1" } })], 'Did you mean "expression"?'],
    [[object({ a: { expression: 1 } })], "expression must be a string"],
    [[object({ a: { hide: "yes" } })], "hide must be a boolean"],
    [[object({ a: { id: "x" }, b: { id: "x" } })], 'Another field has the id "x"'],
    [[{ anyOf: [object({ a: computed("number", "1") })] }], "would never be computed"],
    [[object({ a: { type: "array", items: computed("number", "1") } })], "would never be computed"],
    [[[]], "A schema is an object"],
  ])("is refused: case %#", (schemas, message) => {
    expect(errorOf(() => evaluate({}, ...schemas))).toMatchObject({
      code: "invalid_schema",
      message: expect.stringContaining(message),
    });
  });

  it("has a faulty formula shown at its place", () => {
    const schema = object({ ...names, age: computed("integer", "@years(@today - dob)") });
    expect(errorOf(() => evaluate(john, schema))).toMatchObject({
      code: "invalid_formula",
      message: 's1 at /properties/age: Unknown name "dob".\n  @years(@today - dob)\n                  ^^^',
    });
  });
});
