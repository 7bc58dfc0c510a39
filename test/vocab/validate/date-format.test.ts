import { fullFormats } from "ajv-formats/dist/formats.js";
import { expect, test } from "vitest";
import { compileSchema } from "../../../src/vocab/validate/compile-schema.ts";

test("the date format gives Ajv's verdict, also on a value that comes twice", () => {
  const check = compileSchema({ format: "date" }, () => () => false);
  const texts = ["0000", "1900", "2000", "2023", "2024", "202x", "-024", "٢٠٢٤", "20245"].flatMap((year) =>
    ["-00-", "-01-", "-02-", "-04-", "-12-", "-13-", "-1-", "/01/", "-0:-"].flatMap((month) =>
      ["00", "01", "28", "29", "30", "31", "32", "1", "1 ", "1/", "01\n"].map((day) => year + month + day),
    ),
  );
  const twice = texts.flatMap((text) => [text, text]);
  expect(twice.filter((text) => check(text))).toEqual(twice.filter(fullFormats.date.validate));
});
