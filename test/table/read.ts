import { join } from "node:path";
import { expect } from "vitest";
import { cellText } from "../../src/table/cells.ts";
import { openTable } from "../../src/table/open-table.ts";
import { folderWith } from "../support/files.ts";

export async function allRows(table) {
  const rows = [];
  for await (const batch of table.rows()) rows.push(...batch);
  return rows;
}

/** Everything in a source; `texts` is the rows as a person would see them. */
export async function readSource(source, options = {}) {
  const table = await openTable(source, options);
  try {
    const rows = await allRows(table);
    const { name, columns, notices } = table;
    return { name, columns, notices, rows, texts: rows.map((row) => row.cells.map(cellText)) };
  } finally {
    await table.close();
  }
}

export function readFile(name, contents, options = {}) {
  return readSource(name, { cwd: folderWith({ [name]: contents }), ...options });
}

export function newPath(name) {
  return join(folderWith(), name);
}

export function knowing(...names) {
  return { isKnownColumn: (name) => names.includes(name.toLowerCase()) };
}

export function refusal(code, message) {
  return { code, message: expect.stringMatching(message) };
}

/** Made-up, distinct names in Amharic, Arabic and Chinese letters. */
export function nonLatinNames(count) {
  const alphabets = ["ሀለሐመሠረሰሸቀበ", "ابتثجحخدذر", "王李张刘陈杨黄赵吴𠮷"].map((letters) => [...letters]);
  return Array.from({ length: count }, (_, index) =>
    [...String(index + 1_000_000)].map((digit) => alphabets[index % 3][digit]).join(""),
  );
}
