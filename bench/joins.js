import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { printTable, remove, timeCommand, writeLines } from "./measure.js";
import { SIGNING } from "./project.js";

const MEMBERS_EACH = 4;
/** A prime, so that multiplying by it shuffles the rows, and no two members of a household are neighbours. */
const STRIDE = 1_000_003;

const FILES = {
  "model/_meta.yaml":
    "name: Households\nbase_uri: https://model.example/\nversion: 1.0.0\nmaturity: draft\nextends: starter\n",
  "model/concepts/household.yaml": "id: Household\nproperties: [name, members]\n",
  "model/properties/members.yaml": '{ id: members, type: "concept:Person", cardinality: multiple }\n',
  "model/household-credential.yaml":
    "id: HouseholdCredential\nsubject_concept: Household\nclaims: { name: selective, members: selective }\n",
  "mapping.yaml": `key: id
fields: { name: label }
joins:
  members:
    source: members.csv
    column: household
    key: person
    fields: { given_name: first_name, date_of_birth: born }
`,
};

function writeHouseholds(path, count) {
  writeLines(path, "id,label", count, (row) => `H${row},Household ${row}`);
}

function writeMembers(path, households) {
  const count = households * MEMBERS_EACH;
  writeLines(path, "person,household,first_name,born", count, (row) => {
    const household = 1 + (((row * STRIDE) % count) % households);
    return `P${row},H${household},Given${row % 9973},${1940 + (row % 80)}-0${1 + (row % 9)}-1${row % 10}`;
  });
}

/** Ten times `--rows` households, joined to four times as many members in shuffled order. */
export function joins(project, settings) {
  const [cwd, households] = [join(project, "joins"), settings.rows * 10];
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  writeHouseholds(join(cwd, "households.csv"), households);
  writeHouseholds(join(cwd, "one.csv"), 1);
  writeMembers(join(cwd, "members.csv"), households);

  const reading = [
    ...["--model", "joins/model", "--mapping", "joins/mapping.yaml"],
    ...["--credential", "HouseholdCredential"],
  ];
  const issuing = [...SIGNING, "--workers", "2", "--out", "joins/out.jsonl"];
  const work = [
    ["`map`", ["map", "joins/households.csv", ...reading]],
    ["`issue`, two workers", ["issue", "joins/households.csv", ...reading, ...issuing]],
    ["`map`, nearly every member an orphan row", ["map", "joins/one.csv", ...reading], { exitCode: 1 }],
  ];
  const size = (statSync(join(cwd, "members.csv")).size / 1e6).toFixed(0);
  printTable(
    [
      `${households} households, ${households * MEMBERS_EACH} members (${size} MB)`,
      ...["time", "processor time", "peak memory"],
    ],
    work.map(([title, args, options]) => {
      const { seconds, megabytes, cpuMicroseconds } = timeCommand(project, args, options);
      const cpuSeconds = cpuMicroseconds / 1e6;
      return [title, `${seconds.toFixed(1)} s`, `${cpuSeconds.toFixed(1)} s`, `${megabytes.toFixed(0)} MB`];
    }),
  );
  remove(project, "joins", "stdout.txt");
}
