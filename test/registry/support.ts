import ExcelJS from "exceljs";
import { openRegistry } from "../../src/registry/open-registry.ts";
import { folderWith } from "../support/files.ts";
import { starterWith } from "../support/models.ts";

/** The starter, and a concept with the kinds of property that it lacks. All records in these tests are made up. */
export const MODEL_FILES = {
  "concepts/household.yaml": `
id: Household
properties: [name, size, income, is_rural, visited_at, founded, tags, countries, members, head, plot, income_per_head]
`,
  "properties/household.yaml": `
- { id: size, type: integer }
- { id: income, type: decimal, sensitivity: restricted }
- { id: is_rural, type: boolean }
- { id: visited_at, type: datetime, aliases: [when] }
- { id: founded, type: date, aliases: [when] }
- { id: tags, type: string, cardinality: multiple }
- { id: countries, type: string, vocabulary: country, cardinality: multiple }
- { id: members, type: "concept:Person", cardinality: multiple }
- { id: head, type: "concept:Person" }
- { id: plot, type: geojson_geometry }
- { id: income_per_head, type: decimal, expression: "@round(income / size, 2)" }
`,
};

export const model = await starterWith(MODEL_FILES);

/** Reads the first of `files`, through `mapping.yaml` if that is among them. */
export async function read(files, { as = "Person", ...options } = {}) {
  const named = typeof files === "string" ? { "rows.csv": files } : files;
  const registry = await openRegistry({
    source: Object.keys(named)[0],
    cwd: folderWith(named),
    model,
    concept: as.endsWith("Credential") ? model.credential(as).issued : model.concept(as),
    mapping: "mapping.yaml" in named ? "mapping.yaml" : undefined,
    today: "2026-03-01",
    ...options,
  });
  const rows = [];
  for await (const batch of registry.rows()) rows.push(...batch);
  await registry.close();
  /** Each row's record, "skipped", or the code of its first problem. */
  const outcomes = rows.map((row) => row.record ?? row.problems?.[0].code ?? row.kind);
  return { registry, rows, outcomes };
}

export const mapped = (csv, mapping, options) => read({ "rows.csv": csv, "mapping.yaml": mapping }, options);

/** What each of `cells` becomes in the column of a Household's property: its value, or a problem's code. */
export async function column(name, cells, mapping = "key: id") {
  const csv = `id,${name}\n${cells.map((cell, index) => `${index},"${cell.replaceAll('"', '""')}"\n`).join("")}`;
  const { outcomes } = await mapped(csv, mapping, { as: "Household" });
  return outcomes.map((outcome) => (typeof outcome === "string" ? outcome : outcome[name]));
}

/** The bytes of a workbook. A cell is a value, or `[value, number format]`. */
export async function workbook(sheets, properties = {}) {
  const book = new ExcelJS.Workbook();
  Object.assign(book.properties, properties);
  for (const [name, rows] of Object.entries(sheets)) {
    const sheet = book.addWorksheet(name);
    for (const cells of rows) {
      const row = sheet.addRow(cells.map((cell) => (Array.isArray(cell) ? cell[0] : cell)));
      for (const [index, cell] of cells.entries())
        if (Array.isArray(cell)) row.getCell(index + 1).numFmt = cell[1];
    }
  }
  return Buffer.from(await book.xlsx.writeBuffer());
}
