import { expect, it } from "vitest";
import { compilePattern, portablePattern } from "../../src/engine/pattern.ts";

it.each(["\\s", "\\S", "[\\s]", "[^\\S]", "[a\\S]", ".", "[.]", "\\.", "\\w", "\\p{Lu}", "\\u00e9", "/"])(
  "reads %s as ECMA-262 does",
  (source) => {
    const [ours, native] = [compilePattern(`^${source}$`), new RegExp(`^${source}$`, "u")];
    const points = [
      ...Array(0x250).keys(),
      0x1680,
      0x2000,
      0x200b,
      0x2028,
      0x202f,
      0x205f,
      0x3000,
      0xfeff,
      0x1f600,
    ];
    const differs = (text) => ours.test(text) !== native.test(text);
    expect(points.filter((point) => differs(String.fromCodePoint(point)))).toEqual([]);
  },
);

it("matches anywhere, and does not backtrack", () => {
  expect(compilePattern("b+").test("abbc")).toBe(true);
  expect(compilePattern("^(a+)+$").test(`${"a".repeat(5000)}!`)).toBe(false);
});

it("drops the escapes that strict validators refuse", () => {
  expect(portablePattern("a\\-b\\_[x\\-z]\\\\-")).toBe("a-b_[x\\-z]\\\\-");
});

it.each(["(?=a)", "(a)\\1", "(?i)a", "[a"])("refuses %s", (source) => {
  expect(() => compilePattern(source)).toThrow(expect.objectContaining({ code: "invalid_pattern" }));
});
