import fc from "fast-check";
import { expect, test } from "vitest";
import { tokensOf } from "../../src/cli/token-input.ts";

const read = (text) => tokensOf({ firstLine: 1, texts: [text] });

test("a line as issue prints it reads the same with a space in it, which keeps it off the quick path", () => {
  const unit = fc.constantFrom("a", "é", "~", '"', "\\", "\\u0041", '","presentation":"', '"}');
  const part = fc.string({ unit, maxLength: 3 });
  const property = fc.property(part, part, (key, token) => {
    const members = `"key":"${key}","credential":"ey${token}~"}`;
    expect(read(`{${members}`)).toEqual(read(`{ ${members}`));
  });
  fc.assert(property, { seed: 6, numRuns: 2000 });
  expect(read('\ufeff{"key":"7","credential":"eyJ.a.b~"}\r')).toEqual([
    { line: 1, key: "7", token: "eyJ.a.b~" },
  ]);
});
