import fc from "fast-check";
import { expect, test } from "vitest";
import { delimitedRows } from "../../src/table/text/delimited-rows.ts";

async function rowsOf(text) {
  const rows = [];
  for await (const batch of delimitedRows("x", [text], ",")) rows.push(...batch);
  return rows;
}

test("a field gives the same cell bare, where it may take the quick path, as in quotes", async () => {
  const unit = fc.constantFrom(
    "a",
    "1",
    " ",
    "\t",
    "'",
    "=",
    "-",
    "#N/A",
    "~",
    "\x7f",
    "e\u0301",
    "\ufffd",
    "\u200b",
  );
  const property = fc.asyncProperty(fc.string({ unit, maxLength: 3 }), async (field) => {
    expect(await rowsOf(`x,${field},${field}`)).toEqual(await rowsOf(`x,"${field}","${field}"`));
  });
  await fc.assert(property, { seed: 4, numRuns: 1000 });
});
