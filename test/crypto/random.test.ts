import { expect, test } from "vitest";
import { randomTextSource } from "../../src/crypto/random.ts";

test.each([16, 18, 32])(
  "texts of %i bytes are spelled as a digest is, never repeat, and vary in every bit",
  (size) => {
    const texts = Array.from({ length: 1000 }, randomTextSource(size));
    const values = texts.map((text) => Buffer.from(text, "base64url"));
    expect(values.map((bytes) => bytes.toString("base64url"))).toEqual(texts);
    expect(new Set(values.map(({ length }) => length))).toEqual(new Set([size]));
    expect(new Set(texts).size).toBe(texts.length);
    for (let bit = 0; bit < size * 8; bit++) {
      const ones = values.filter((bytes) => (bytes[bit >> 3] >> (bit % 8)) & 1).length;
      // Over nine standard deviations.
      expect(Math.abs(ones - 500)).toBeLessThan(150);
    }
  },
);
