import { expect, test } from "vitest";
import { ENGLISH } from "../../assets/console/words/english.ts";
import { LANGUAGES } from "../../assets/console/words/languages.ts";

/** Each wording by its dotted name. One that takes values is given a number of its own for each. */
function wordingsOf(words, prefix = "") {
  return Object.entries(words).flatMap(([name, value]) => {
    if (typeof value === "object") return wordingsOf(value, `${prefix}${name}.`);
    const text = typeof value === "string" ? value : value(name === "joined" ? ["17", "28"] : 17, 28, 39);
    return [[prefix + name, text]];
  });
}

const english = new Map(wordingsOf(ENGLISH));

test.each(["fr", "es"])("%s has the same keys as English, with the same values in each text", (tag) => {
  const own = new Map(wordingsOf(LANGUAGES.get(tag)));
  expect([...own.keys()].sort()).toEqual([...english.keys()].sort());
  const numbersIn = (text) => text.match(/\d+/g)?.sort();
  for (const [name, text] of own) {
    expect(text.trim(), name).not.toBe("");
    expect(numbersIn(text), name).toEqual(numbersIn(english.get(name)));
    if (text.split(" ").length > 2) expect(text, name).not.toBe(english.get(name));
  }
});

test.each([...LANGUAGES.keys()])("%s has no protocol jargon", (tag) => {
  const jargon =
    /SD-JWT|\bJW[TKS]\b|\bCWT\b|OpenID|nonce|\bclaims?\b|disclosure|key binding|\bvct\b|DCQL|\bAPI\b|--\w/i;
  expect(wordingsOf(LANGUAGES.get(tag)).filter(([, text]) => jargon.test(text))).toEqual([]);
});
