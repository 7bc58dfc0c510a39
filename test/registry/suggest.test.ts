import { describe, expect, it } from "vitest";
import { suggestMapping } from "../../src/registry/suggest/suggest-mapping.ts";
import { folderWith } from "../support/files.ts";
import { starterWith } from "../support/models.ts";
import { model, read } from "./support.ts";

async function suggest(csv, { type = "IdentityCredential", using = model } = {}) {
  const { issued: concept, claims } = using.credential(type);
  const { lines } = await suggestMapping({
    source: "in.csv",
    cwd: folderWith({ "in.csv": csv }),
    model: using,
    entry: { concept, claims },
    layout: {},
    now: new Date("2026-03-01"),
  });
  const text = lines.join("\n");
  /** What the draft makes of its own source, after `edit`. */
  const outcomes = async (edit = (draft) => draft) =>
    (await read({ "in.csv": csv, "mapping.yaml": edit(text) }, { model: using, concept })).outcomes;
  return { text, outcomes };
}
const table = (header, ...rows) => `${[header, ...rows].join("\n")}\n`;
const coded = (header, codes) => table(`name,${header}`, ...codes.map((code) => `Binta,${code}`));

describe("codes", () => {
  it.each([
    ["Sexo", ["M", "M", "M", "H"]],
    ["Género", ["M", "H", "M", "M", "M", "M", "M", "M", "M", "M", "M", "M"]],
    ["Género", ["M", "M"]],
    ["Sexe", ["H", "F", "F"]],
    ["sex", ["0", "1", "1"]],
    ["sex", ["0", "1", "0", "1", "2"]],
    ["gender", ["0", "1"]],
  ])("signs no sex from %s %j, and gives a table to fill in", async (header, codes) => {
    const { text, outcomes } = await suggest(coded(header, codes));
    expect(text).not.toMatch(/^system|example/m);
    expect(text).toMatch(/^ {2}# (sex|gender): \{ column: \S+, values: \{ \S+: FILL_IN/m);
    expect(await outcomes()).toEqual(codes.map(() => ({ name: "Binta" })));
  });

  it("gives a table that is a fault until it is filled in, and then reads", async () => {
    const { outcomes } = await suggest(coded("Sexo", ["M", "H"]));
    const on = (draft) => draft.replace("# sex:", "sex:");
    await expect(outcomes(on)).rejects.toThrow('"FILL_IN" is not a canonical code');
    const filled = await outcomes((draft) =>
      on(draft).replace("H: FILL_IN, M: FILL_IN", "H: male, M: female"),
    );
    expect(filled.map(({ sex }) => sex)).toEqual(["female", "male"]);
  });

  it("reads F and M by a table of their own, not by the made-up system", async () => {
    const { text, outcomes } = await suggest(coded("sex", ["F", "M"]));
    expect(text).not.toContain("example");
    expect((await outcomes()).map(({ sex }) => sex)).toEqual(["female", "male"]);
  });

  it("proposes no system for one column that another column speaks against", async () => {
    const csv = table("name,gender,status", "A,M,ACTIVE", "B,H,GRADUATED", "C,M,ACTIVE");
    expect((await suggest(csv, { type: "EnrollmentCredential" })).text).not.toMatch(/^system|^ {2}gender/m);
  });

  it.each([
    ["national_id", ["1870412001", "1870412001", "1140930002", "1140930002"]],
    ["national_id", ["7", "8"]],
    ["nationality", ["1870412001", "1870412001"]],
    ["gender", ["Coumba", "Saliou", "Ndeye"]],
  ])("quotes nothing of %s %j, which could be personal", async (header, cells) => {
    expect((await suggest(coded(header, cells))).text).not.toContain("values:");
  });

  it("marks numbers as unsure, and chooses no system by numbers alone", async () => {
    const { text } = await suggest(table("name,sex,marital_status", "A,1,1", "B,2,2", "C,2,3"));
    expect(text).toMatch(/^ {2}sex: sex +# UNSURE/m);
    expect(text).not.toMatch(/^system|^ {2}marital_status/m);
  });
});

describe("key", () => {
  const keyOf = async (header, ...rows) =>
    (await suggest(table(`${header},name`, ...rows.map((row) => `${row},Binta`)))).text.match(
      /^key: (.*?)( {2}#|$)/m,
    )?.[1];

  it.each([
    ["number,caseid", ["0,k7", "1,k2", "2,k9"], "caseid"],
    ["id,uuid", ["1,k7", "2,k2", "3,k9"], "uuid"],
    ["No,CURP", ["2,k7", "1,k2", "3,k9"], "CURP"],
    ["member_id", ["5001", "5002"], "member_id"],
    ["id", ["1", "2"], "id"],
    ["hh_id,member_no", ["a,1", "a,2", "b,1"], "[hh_id, member_no]"],
    ["N°", ["1", "2", "3"], undefined],
    ["row_number", ["1", "2", "7"], undefined],
    ["person_id", ["1", "2", "3"], undefined],
    ["id", ["a", "a", "b"], undefined],
    ["household_id", ["a", "b"], undefined],
    ["phone_number,mother_id", ["771,a", "779,b"], undefined],
  ])("among %s %j is %s", async (header, rows, key) => {
    expect(await keyOf(header, ...rows)).toBe(key);
  });

  it("says so when only ended records repeat it", async () => {
    const { text } = await suggest(table("id,name,valid_to", "a,Binta,2020-01-31", "a,Binta,", "b,Saliou,"));
    expect(text).toMatch(/^# key: id .*together with "where"/m);
  });
});

describe("headers", () => {
  it("matches the last part of a prefixed header", async () => {
    const { outcomes } = await suggest(
      table(
        "_index,roster/first_name,roster/last_name,roster/dob,roster/sex,roster/nationality,village/name",
        "1,Binta,Sy,1990-01-20,female,ML,Koki",
        "2,Saliou,Ba,1991-01-20,male,SN,Koki",
      ),
    );
    expect((await outcomes())[0]).toEqual({
      given_name: "Binta",
      family_name: "Sy",
      date_of_birth: "1990-01-20",
      sex: "female",
      nationality: "ml",
    });
  });

  it("does not take Name for the full name beside a surname", async () => {
    const { text, outcomes } = await suggest(table("Name,Surname", "Binta,Sall"));
    expect(await outcomes()).toEqual([{ family_name: "Sall" }]);
    expect(text).toMatch(/^ {2}# given_name: Name/m);
  });

  const BIRTHS = table(
    "Prénoms de l'enfant,Prénoms de la mère,Date de naissance de la mère,father/last_name,Apellido de la madre",
    "Binta,Coumba,1990-01-20,Fall,Sy",
  );

  it("never fills the subject's claims from another person's columns", async () => {
    expect(await (await suggest(BIRTHS)).outcomes()).toEqual([{ given_name: "Binta" }]);
  });

  it("fills the claims of the person whom a header names", async () => {
    const using = await starterWith({
      "concepts/birth.yaml": "id: Birth\nproperties: [child, mother, father]",
      "properties/birth.yaml": ["child", "mother", "father"]
        .map((id) => `- { id: ${id}, type: "concept:Person" }`)
        .join("\n"),
      "credentials/birth.yaml": "id: BirthRecord\nsubject_concept: Birth",
    });
    expect(await (await suggest(BIRTHS, { type: "BirthRecord", using })).outcomes()).toEqual([
      {
        child: { given_name: "Binta" },
        mother: { given_name: "Coumba", family_name: "Sy", date_of_birth: "1990-01-20" },
        father: { family_name: "Fall" },
      },
    ]);
  });

  it.each(["registration_number", "entry_number", "act_no"])(
    "takes %s for the key though it is a claim too, but never a phone number",
    async (id) => {
      const using = await starterWith({
        "concepts/deed.yaml": `id: Deed\nproperties: [${id}, phone_number]`,
        "properties/deed.yaml": `id: ${id}\ntype: string\nlabel: N° acte`,
        "credentials/deed.yaml": "id: DeedRecord\nsubject_concept: Deed",
      });
      const keyIn = async (csv) =>
        (await suggest(csv, { type: "DeedRecord", using })).text.match(/^key: (.*?) {2}#/m)?.[1];
      expect(
        await keyIn(table("N° acte,phone_number", "2026/01,+221770000001", "2026/07,+221770000009")),
      ).toBe('"N° acte"');
      expect(await keyIn(table("phone_number", "+221770000001", "+221770000009"))).toBeUndefined();
    },
  );

  it("leaves off what only the values suggest, or what they speak against", async () => {
    const csv = table("name,clan,date_of_birth,Nombre", "Binta,Ba,33,4", "Saliou,Sy,41,2");
    const { text, outcomes } = await suggest(csv);
    expect(await outcomes()).toEqual([{ name: "Binta" }, { name: "Saliou" }]);
    expect(text).not.toMatch(/\bSy\b/);
  });

  it.each([
    [["20/01/1410", "21/02/1433"], "Hijri or Persian"],
    [["20/01/2533", "21/02/2555"], "calendar: buddhist"],
    [["20/01/1983", "21/02/1990", "22/02/1990", "04/13/1991"], "calendar: ethiopic"],
  ])("leaves off the dates %j, and names their calendar", async (dates, advice) => {
    expect((await suggest(coded("dob", dates))).text).toMatch(
      new RegExp(`^ {2}# date_of_birth: dob .*${advice}`, "m"),
    );
  });
});

describe("empty", () => {
  it("lists the marks and stand-in dates of the columns that are read, but no code", async () => {
    const { text, outcomes } = await suggest(
      table(
        "name,phone,dob,nationality,note",
        "Binta,NULL,1900-01-01,NA,---",
        "Saliou,\\N,1990-01-20,SN,---",
      ),
    );
    expect(text).toMatch(/^empty: \["NULL", "\\\\N", "1900-01-01"\] +# UNSURE/m);
    expect(await outcomes()).toEqual([
      { name: "Binta", nationality: "na" },
      { name: "Saliou", date_of_birth: "1990-01-20", nationality: "sn" },
    ]);
  });
});

describe("where", () => {
  it.each([
    ["is_deleted", ["false", "true"]],
    ["isDeleted", ["0", "", "1"]],
    ["Décédé", ["Non", "Oui"]],
    ["DEATHDATE", ["", "2021-05-20"]],
    ["fecha de defunción", ["NULL", "20/05/2021"]],
    ["date_of_death", ["1900-01-01", "2021-05-20"]],
    ["deleted_at", ["", "2021-05-20 10:00:00"]],
    ["valid_to", ["", "2030-01-20", "9999-12-31", "2021-05-20"]],
    ["voided", ["", "x"]],
    ["is_active", ["yes", "no"]],
    ["alive", ["1", "0"]],
    ["record_status", ["current", "", "Deceased"]],
    ["archived,date_of_death", ["no,", "no,2021-05-20"]],
  ])("skips only the last of %s %j once it is switched on", async (header, cells) => {
    const { outcomes } = await suggest(coded(header, cells));
    expect(await outcomes((draft) => draft.replace("# where:", "where:"))).toEqual([
      ...cells.slice(1).map(() => ({ name: "Binta" })),
      "skipped",
    ]);
  });

  it("gives no test where the values do not show one, and none for another person's death", async () => {
    expect((await suggest(coded("deceased", ["1", "2"]))).text).toMatch(
      /^# where: {2}# UNSURE: the column "deceased"/m,
    );
    expect((await suggest(coded("mother_deceased,deadline", ["yes,", "no,"]))).text).not.toContain("where");
  });
});
