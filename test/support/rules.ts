import { cli } from "./cli.ts";
import { folderWith } from "./files.ts";
import { META } from "./models.ts";

/** A folder with a model (entries as objects) and other `files`, and a way to run commands on that model. */
export function projectWith({ properties, concepts, credentials = [], vocabularies = [] }, files = {}) {
  const entries = Object.entries({ properties, concepts, credentials, vocabularies })
    .filter(([, list]) => list.length > 0)
    .map(([kind, list]) => [`model/${kind}/all.yaml`, JSON.stringify(list, null, 1)]);
  const cwd = folderWith({ "model/_meta.yaml": META, ...Object.fromEntries(entries), ...files });
  return { cwd, run: (args, stdin) => cli([...args, "--model", "model"], { cwd, stdin }) };
}

export const brief = (findings) => findings.map(({ row, level, rule }) => `${row} ${level} ${rule}`);

/** What `validate` finds in one column of `cells`, whose rows are numbered from 2. */
export async function findingsIn(property, cells, { flags = [], files = {} } = {}) {
  const { run } = projectWith(
    {
      properties: [
        { id: "value", ...(typeof property === "string" ? { rules: property } : property) },
        { id: "note" },
        { id: "listed" },
      ],
      concepts: [
        { id: "Thing", properties: ["note", "value"] },
        { id: "Other", properties: ["listed"] },
      ],
    },
    files,
  );
  const rows = cells.map((cell) => `x,"${cell.replaceAll('"', '""')}"\n`).join("");
  const result = await run(
    ["validate", "-", "--concept", "Thing", "--json", ...flags],
    `note,value\n${rows}`,
  );
  if (result.code === 2) throw new Error(result.stderr);
  return result.json();
}
