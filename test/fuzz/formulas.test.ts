import { deepStrictEqual } from "node:assert";
import { compileFormula } from "../../src/engine/formula/compile.ts";
import { shapeOf, TODAY } from "../engine/support.ts";
import { fuzz, mutatedJson, mutatedText, unlessRefused } from "./mutator.ts";

const SHAPE = shapeOf({
  name: "string",
  born: "date",
  seen: "datetime",
  income: "decimal",
  size: "integer",
  is_rural: "boolean",
  tags: "string[]",
  note: "any",
  members: [shapeOf({ name: "string", age: "integer" }, "Member")],
});

// Made up.
const RECORD = {
  name: "Amina Diallo",
  born: "1988-02-29",
  seen: "2026-01-05T10:00:00+03:00",
  income: 1200.5,
  size: 3,
  is_rural: true,
  tags: ["a", "b"],
  note: "007",
  members: [
    { name: "Awa", age: 7 },
    { name: "Moussa", age: 41 },
    { name: "Ba", age: 0 },
  ],
};

const FORMULAS = [
  "@years(@today - born) >= 18 && !is_rural || note == 7",
  "@round(income / size, 2) + @sqrt(@abs(-size)) * 2 ^ 3 - @floor(income) % 7",
  "@if(@year(born) < 2000, @concat(@upper(name), '-', size), @coalesce(note, 'none'))",
  "@count(members, $age < 18) + @sum(members[].age) + @max(size, 4)",
  "@top(@sort(@filter(members, $age > 0), 'age', 'ASC'), 1)",
  "@join(@split(@replace(name, 'a', 'aa'), ' '), @substring(name, 1, 2))",
  "@days(@date(seen) - born) > @number(note) && @any(members, @startsWith($name, @left(`name`, 1)))",
  "@text(@length(@join(tags, '')))",
];
const WORDS = [
  ...new Set(FORMULAS.join(" ").match(/@?\w+|[=!<>]=|&&|\|\|/g)),
  "^",
  "@today",
  "@months",
  "@average",
];

async function expectExactJson(evaluate) {
  const result = await unlessRefused(evaluate);
  // NaN or a library's object would be signed as something else.
  if (result !== undefined) deepStrictEqual(JSON.parse(JSON.stringify(result)), result);
  return result !== undefined;
}

fuzz(
  "a damaged formula is computed or refused",
  { inputs: mutatedText(FORMULAS, WORDS), good: FORMULAS, share: 5 },
  (source) => expectExactJson(() => compileFormula(source, SHAPE).evaluate(RECORD, TODAY)),
);

const compiled = FORMULAS.map((source) => compileFormula(source, SHAPE));

fuzz(
  "formulas compute or refuse a damaged record",
  { inputs: mutatedJson([RECORD]), good: [RECORD] },
  async (record) => {
    const computed = [];
    for (const { evaluate } of compiled) computed.push(await expectExactJson(() => evaluate(record, TODAY)));
    return computed.every(Boolean);
  },
);
