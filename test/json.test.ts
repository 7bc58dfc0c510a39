import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText } from "../src/json.ts";

test("jsonText writes every character as JSON.stringify does", () => {
  const texts = Array.from({ length: 0x10000 }, (_, code) => `a${String.fromCharCode(code)}`);
  expect(texts.filter((text) => jsonText(text) !== JSON.stringify(text))).toEqual([]);
});

test("jsonText writes any value as JSON.stringify does", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => jsonText(value) === JSON.stringify(value)),
    { seed: 1, numRuns: 1000 },
  );
});
