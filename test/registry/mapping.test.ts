import { describe, expect, it } from "vitest";
import { FirstRows } from "../../src/registry/read/repeated-keys.ts";
import { mapped, read } from "./support.ts";

const faultsOf = (reading) =>
  reading.then(
    () => [],
    (error) => error.faults.map(({ line, message }) => `${line}: ${message}`),
  );

describe("a mapping file", () => {
  it("reports all its faults at once, with lines and suggestions", async () => {
    const mapping = `system: openimsi
date_fromat: DD/MM/YYYY
key: chf
where: "stauts == 'A'"
fields:
  date_of_brith: dob
  given_name: frist_name
  age_over_18: dob
  enrollment_status: status
  gender: { value: Q }
  name: { column: first_name, date_format: DD/MM/YY, timezone: Mars/Base }
  identifiers: status
  identifiers.0.identifier_value: status
`;
    const faults = await faultsOf(
      mapped("chf_id,first_name,dob,status\n1,a,b,c\n", mapping, { as: "EnrollmentCredential" }),
    );
    const expected = [
      /^1: .*"openimis"\?/,
      /^2: .*"date_format"\?/,
      /^3: .*no column "chf"/,
      /^4: .*"status"\?/,
      /^6: .*"date_of_birth"\?/,
      /^7: .*"first_name"\?/,
      /^8: .*derived/,
      /^9: .*"enrollment.enrollment_status"\?/,
      /^10: The value of "gender"/,
      /^11: .*century/,
      /^11: Unknown time zone/,
      /^13: .*also filled/,
    ];
    for (const pattern of expected) expect(faults).toContainEqual(expect.stringMatching(pattern));
    expect(faults).toHaveLength(expected.length);
  });

  it("fills claims from columns, constants and formulas, whatever the headers' case", async () => {
    const mapping = `system: openimis
fields:
  name: { expression: "@concat(other_names, ' ', \`last name\`)" }
  sex: { column: sex, system: dci }
  gender: gender
  enrollment.program_ref: { value: "https://example.gov/cash" }`;
    const { outcomes } = await mapped("Other Names,LAST_NAME,Sex,Gender\nAwa,Seck,female,F\n", mapping, {
      as: "EnrollmentCredential",
    });
    expect(outcomes).toEqual([
      {
        name: "Awa Seck",
        sex: "female",
        gender: "female",
        enrollment: { program_ref: "https://example.gov/cash" },
      },
    ]);
  });

  it("leaves out a list item whose cells are empty, and traces the others to their columns", async () => {
    const mapping = `fields:
  identifiers.0.identifier_scheme_id: { value: 01 }
  identifiers.0.identifier_value: national
  identifiers.1.identifier_scheme_id: { value: 02 }
  identifiers.1.identifier_value: passport`;
    const { outcomes, registry, rows } = await mapped("national,passport\n,P1\n", mapping);
    expect(outcomes).toEqual([{ identifiers: [{ identifier_scheme_id: "02", identifier_value: "P1" }] }]);
    const problem = { code: "x", message: "is wrong", path: "identifiers.0.identifier_value" };
    expect(registry.locate(rows[0], problem)).toEqual({ ...problem, column: "passport", value: "P1" });
  });

  it("does not respell a number inside a constant", async () => {
    const withValue = (typed) =>
      mapped(
        "a\nAwa\n",
        `fields:\n  given_name: a\n  identifiers: { value: [{ identifier_value: ${typed} }] }`,
      );
    await expect(withValue("1.10")).rejects.toThrow(/:3: 1\.10 would be read as 1\.1\./);
    expect((await withValue('"1.10"')).outcomes[0].identifiers).toEqual([{ identifier_value: "1.10" }]);
  });

  it("does not read a claim that the caller has no use for", async () => {
    const { outcomes, registry } = await mapped(
      "a,b\nAwa,nonsense\n",
      "fields: { given_name: a, gender: b }",
      { wanted: (path) => path === "given_name" },
    );
    expect(outcomes).toEqual([{ given_name: "Awa" }]);
    expect(registry.unusedColumns).toEqual(["b"]);
  });

  it("keeps the system's own codes as its table spells them, and explains each value", async () => {
    const { rows, registry } = await read("gender\nfemale\n", { system: "openimis", keepCodes: true });
    expect(rows[0]).toMatchObject({ record: { gender: "female" }, ownCodes: { gender: "female" } });
    const loose = await read("gender\nf\n", { system: "openimis", keepCodes: true });
    expect(loose.rows[0].ownCodes).toEqual({ gender: "F" });
    expect(registry.explain(loose.rows[0])).toEqual([
      { path: "gender", text: 'column "gender" holds "f", mapped from openimis to "female"' },
    ]);
  });
});

describe("headers, with no mapping", () => {
  it("are paths, ids, aliases or labels in any language", async () => {
    const csv =
      'ID,Prénom,familyName,Date Of Birth,Estado de la inscripción,identifiers.0.identifier_value,age_over_18,Holder Key,village\n7,Awa,Seck,1990-01-02,Actif,007,no,"{""kty"":""EC""}",x\n';
    const { rows, registry } = await read(csv, { as: "EnrollmentCredential" });
    expect(rows[0]).toMatchObject({ key: "7", holderKey: { kty: "EC" } });
    expect(rows[0].record).toEqual({
      given_name: "Awa",
      family_name: "Seck",
      date_of_birth: "1990-01-02",
      enrollment: { enrollment_status: "active" },
      identifiers: [{ identifier_value: "007" }],
    });
    expect(registry.notices).toEqual([
      expect.stringMatching(/not used: "village"/),
      expect.stringMatching(/derives.*"age_over_18"/),
    ]);
  });

  it("give the same JSON in any order", async () => {
    const [first, second] = await Promise.all([read("name,gender\na,male\n"), read("gender,name\nmale,a\n")]);
    expect(JSON.stringify(first.outcomes)).toBe(JSON.stringify(second.outcomes));
  });

  it("are never guessed", async () => {
    await expect(read("name,when\na,b\n", { as: "Household" })).rejects.toThrow(
      '"when" could be "visited_at" or "founded"',
    );
    await expect(read("given_name,Prénom\na,b\n")).rejects.toThrow('both fill "given_name"');
    await expect(read("id,ID,name\n1,2,a\n")).rejects.toThrow(/"id" and "ID"/);
    await expect(read("a,b\nc,d\n")).rejects.toThrow("No column of rows.csv fills a claim");
  });

  it("take a holder's key from a nested JSON object, and never quote a bad one", async () => {
    const { rows } = await read({
      "rows.jsonl": '{"name":"a","holder_key":{"kty":"EC","x":"1"}}\n{"name":"b","holder_key":"secret"}',
    });
    expect(rows[0].holderKey).toEqual({ kty: "EC", x: "1" });
    expect(rows[1].problems[0].code).toBe("invalid_key");
    expect(JSON.stringify(rows[1].problems)).not.toContain("secret");
  });
});

describe("where", () => {
  it("does not judge a row that it skips, nor count its key", async () => {
    const { outcomes } = await mapped("id,gender,ended\n1,nonsense,x\n1,male,\n", 'where: "ended == null"');
    expect(outcomes).toEqual(["skipped", { gender: "male" }]);
  });

  it("refuses a row for which it cannot be told", async () => {
    const { rows, outcomes } = await mapped("name,score\na,\nb,many\nc,10\nd,9\n", 'where: "score > 9"');
    expect(outcomes).toEqual(["formula_failed", "invalid_number", { name: "c" }, "skipped"]);
    expect(rows[0].problems[0].column).toBe("score");
  });

  it("compares dates as dates, by the column's own order", async () => {
    const { outcomes } = await mapped(
      "id,name,until\n1,a,02/01/2026\n1,b,25/12/2026\n",
      "where: \"until >= '2026-02-01'\"",
    );
    expect(outcomes).toEqual(["skipped", { name: "b" }]);
  });

  it("never puts two columns in order as text by accident", async () => {
    const csv = "name,paid,due\na,10,9\n";
    expect(await faultsOf(mapped(csv, 'where: "paid > due"'))).toEqual([
      expect.stringContaining('under "types"'),
    ]);
    expect((await mapped(csv, 'where: "paid > due"\ntypes: { paid: decimal }')).outcomes).toEqual([
      { name: "a" },
    ]);
  });

  it("knows a code in another spelling, and keeps apart two codes of one meaning", async () => {
    const csv = "enrollment_status\nCancelled\ncancelled\nCOMPLETED\n";
    const { outcomes } = await mapped(csv, "system: dhis2\nwhere: \"enrollment_status != 'CANCELLED'\"", {
      as: "Enrollment",
    });
    expect(outcomes).toEqual(["skipped", "skipped", { enrollment_status: "closed" }]);
  });
});

describe("subject", () => {
  const subjects = async (template, csv) =>
    (await mapped(csv, `subject: "${template}"`)).rows.map((row) => row.subject ?? row.problems[0].code);

  it("lets no cell change the identifier's structure", async () => {
    expect(
      await subjects("did:web:example.gov:persons:{ref}", "name,ref\na,007\nb,x:y/z#é\nc,..\nd,\n"),
    ).toEqual([
      "did:web:example.gov:persons:007",
      "did:web:example.gov:persons:x%3Ay%2Fz%23%C3%A9",
      "invalid_subject",
      "invalid_subject",
    ]);
    expect(await subjects("urn:p:{x}-{y}", "name,x,y\na,1-2,3\nb,1,2-3\n")).toEqual([
      "urn:p:1%2D2-3",
      "urn:p:1-2%2D3",
    ]);
  });

  it("may be a whole column", async () => {
    expect(await subjects("{did}", "name,did\na,did:example:1\nb,12\n")).toEqual([
      "did:example:1",
      "invalid_subject",
    ]);
  });

  it.each(["https://{x}.example/", "did:web:{x}", "urn:p:{x}{x}", "urn:p:1", "person {x}"])(
    "cannot be %s",
    async (template) => {
      await expect(subjects(template, "name,x\na,1\n")).rejects.toMatchObject({ code: "invalid_mapping" });
    },
  );
});

describe("keys", () => {
  it("refuses every row that shares one, naming another", async () => {
    const { rows } = await read("id,name\n1,a\n2,b\n1,c\n,d\n1,e\n");
    expect(rows.map((row) => row.problems?.[0].message)).toEqual([
      "is also the key of row 4",
      undefined,
      "is also the key of row 2",
      "is empty, and every row needs a key",
      "is also the key of row 2",
    ]);
  });

  it("finds the one repeat among many", async () => {
    const { rows } = await read(
      `id,name\n${Array.from({ length: 30_000 }, (_, index) => `k${index},a\n`).join("")}k17,b\n`,
    );
    expect(rows.filter(({ kind }) => kind === "refused").map(({ source }) => source.number)).toEqual([
      19, 30_002,
    ]);
  });

  it("tells apart keys whose hashes collide", () => {
    const firstRows = new FirstRows(Float64Array.of(3, 5));
    const keys = ["ሀ".repeat(900), "b", "ሀ".repeat(900), "b", "c"];
    expect(keys.map((key, index) => firstRows.claim(key, index + 2, 5))).toEqual([2, 3, 2, 3, 6]);
  });

  it("refuses an identifier that an export turned into a decimal", async () => {
    const { outcomes } = await read("id,phone_number\n7.0,1\n8,771234567.0\n9,2.0\n");
    expect(outcomes).toEqual(["ruined_number", "ruined_number", { phone_number: "2.0" }]);
  });

  it("counts a malformed row's key too", async () => {
    expect((await read("id,name\n1,a\n2,b\n1,c,d\n")).outcomes).toEqual([
      "repeated_key",
      { name: "b" },
      "malformed_row",
    ]);
  });
});

it.each(["! closed", "!closed && paid"])(
  "refuses the unquoted formula %s, whose start YAML would drop",
  async (where) => {
    const csv = "name,closed,paid\nAwa,no,yes\nGone,yes,yes\n";
    await expect(mapped(csv, `key: name\nwhere: ${where}`)).rejects.toThrow(/mapping\.yaml:2: .*in quotes/);
    expect((await mapped(csv, `where: "${where}"`)).outcomes).toEqual([{ name: "Awa" }, "skipped"]);
  },
);
