import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatDate, parseDateFormat } from "../../src/registry/values/date-format.ts";
import { readDay } from "../../src/registry/values/days.ts";
import { readNumber, unmistakableNumber } from "../../src/registry/values/numbers.ts";
import { cellText } from "../../src/table/cells.ts";
import { column, read, workbook } from "./support.ts";

describe("dates", () => {
  it("reads ISO dates and month names in three languages", async () => {
    const cells = [
      "1990-08-01",
      "1990/8/1",
      "19900801",
      "1 August 1990",
      "Aug 1st, 1990",
      "1er août 1990",
      "01-AOUT-1990",
      "1 de agosto de 1990",
      "Wednesday, August 1, 1990",
      "1990-08-01 00:00:00",
      "1990-08-01T00:00:00.000Z",
    ];
    expect(await column("founded", cells)).toEqual(cells.map(() => "1990-08-01"));
  });

  it("decides the order from the whole column, and says so", async () => {
    const { outcomes, registry } = await read(`date_of_birth\n${"03/04/1990\n".repeat(5000)}04/25/1990\n`);
    expect(outcomes[0]).toEqual({ date_of_birth: "1990-03-04" });
    expect(registry.notices.join()).toMatch(/"date_of_birth" is read month first, since 1 of its values/);
  });

  it("refuses what the column leaves ambiguous, and names date_format", async () => {
    const { rows, outcomes } = await read("date_of_birth\n03/04/1990\n05/05/1990\n");
    expect(outcomes).toEqual(["ambiguous_date", { date_of_birth: "1990-05-05" }]);
    expect(rows[0].problems[0]).toMatchObject({
      column: "date_of_birth",
      value: "03/04/1990",
      message: expect.stringContaining("date_format"),
    });
  });

  it("refuses the ambiguous rows of a column that contradicts itself", async () => {
    expect(await column("founded", ["25/04/1990", "26/04/1990", "04/27/1990", "03/04/1990"])).toEqual([
      "1990-04-25",
      "1990-04-26",
      "1990-04-27",
      "ambiguous_date",
    ]);
  });

  it("does not let one value decide against the other columns", async () => {
    const { outcomes } = await read(
      "date_of_birth,date_of_death\n03/04/1950,25/01/2020\n01/13/1950,26/01/2020\n",
    );
    expect(outcomes[0]).toBe("ambiguous_date");
  });

  it("holds to date_format, and still takes ISO dates", async () => {
    expect(
      await column("founded", ["03/04/1990", "04/25/1990", "1990-01-02"], "date_format: DD/MM/YYYY"),
    ).toEqual(["1990-04-03", "invalid_date", "1990-01-02"]);
  });

  it("never guesses a century, rolls a day over or reads a serial number", async () => {
    expect(
      await column("founded", [
        "25/04/90",
        "1 Jan 05",
        "0090-01-01",
        "31/04/1990",
        "1900-02-29",
        "32874",
        "1990",
        "3 jui 1990",
      ]),
    ).toEqual([...Array(3).fill("ambiguous_date"), ...Array(5).fill("invalid_date")]);
  });

  it("takes the day of an instant only in a named zone", async () => {
    expect(await column("founded", ["1990-01-01T23:00:00Z"])).toEqual(["ambiguous_date"]);
    expect(await column("founded", ["1990-01-01T23:00:00Z"], "timezone: Africa/Lagos")).toEqual([
      "1990-01-02",
    ]);
  });

  it("refuses the dates that a spreadsheet converted in the other order", async () => {
    const rows = [["date_of_birth"], [new Date("1990-03-04")], ["25/04/1990"], [new Date("1990-05-05")]];
    const { outcomes } = await read({ "rows.xlsx": await workbook({ People: rows }) });
    expect(outcomes).toEqual([
      "suspect_date",
      { date_of_birth: "1990-04-25" },
      { date_of_birth: "1990-05-05" },
    ]);
  });

  it("reads back any day in any format that it writes", () => {
    const days = fc.date({ min: new Date("1800-01-01"), max: new Date("2199-12-31"), noInvalidDate: true });
    const formats = fc.constantFrom(
      "DD/MM/YYYY",
      "M/D/YYYY",
      "D MMMM YYYY",
      "MMM D, YYYY",
      "YYYYMMDD",
      "DDMMYYYY",
      "yyyy.mm.dd",
    );
    const holds = (date, pattern) => {
      const [iso, dateFormat] = [date.toISOString().slice(0, 10), parseDateFormat(pattern)];
      expect(readDay(formatDate(iso, dateFormat), { dateFormat, conventions: {} })).toBe(iso);
    };
    fc.assert(fc.property(days, formats, holds), { seed: 3, numRuns: 1000 });
  });
});

describe("times", () => {
  it("keeps an offset, and needs a zone for a time without one", async () => {
    expect(
      await column("visited_at", [
        "2026-03-01 09:30:00+01",
        "2026-03-01 09:30",
        "2026-03-01",
        "2026-03-01T25:00Z",
      ]),
    ).toEqual(["2026-03-01T09:30:00+01:00", "ambiguous_date", "invalid_date", "invalid_date"]);
  });

  it("refuses a time that the clocks skipped or showed twice", async () => {
    const cells = ["25/07/2026 2:30 PM", "2026-01-01 12:00 am", "2026-03-29 02:30", "2026-10-25 02:30"];
    expect(await column("visited_at", cells, "timezone: Europe/Paris")).toEqual([
      "2026-07-25T14:30:00+02:00",
      "2026-01-01T00:00:00+01:00",
      "ambiguous_date",
      "ambiguous_date",
    ]);
  });
});

describe("numbers", () => {
  it("reads decimal commas and thousands separators", async () => {
    const cells = [
      "1.234.567,5",
      "1,234,567.5",
      "1\u202f234\u202f567,5",
      "1'234'567.5",
      "12,34,567.5",
      "1234567,50",
    ];
    expect(await column("income", cells)).toEqual(cells.map(() => 1234567.5));
  });

  it("refuses 1,234 unless the column or the mapping settles it", async () => {
    expect(await column("income", ["1,234", "1.234"])).toEqual(["ambiguous_number", "ambiguous_number"]);
    expect(await column("income", ["1,234", "12,5"])).toEqual([1.234, 12.5]);
    expect(await column("income", ["1,234", "12.5"])).toEqual([1234, 12.5]);
    expect(await column("income", ["1,234", "12.5", "12,5"])).toEqual(["ambiguous_number", 12.5, 12.5]);
    expect(await column("income", ["1,234", "12,5"], "decimal: .")).toEqual([1234, "invalid_number"]);
  });

  it("refuses what is not exactly a number", async () => {
    expect(
      await column("income", [
        "9007199254740993",
        "0.12345678901234567891",
        "1.23457E+15",
        "$5",
        "5%",
        "1,23,4",
        "12 5",
        "0x10",
        "-",
      ]),
    ).toEqual(["inexact_number", "inexact_number", "ruined_number", ...Array(6).fill("invalid_number")]);
    expect(await column("size", ["007", "3.0", "3.5", "\u22122"])).toEqual([7, 3, "invalid_number", -2]);
  });

  it("writes any amount so that it reads back alone", () => {
    const holds = (units, scale, mark) => {
      const number = units / 10 ** scale;
      expect(readNumber(cellText(unmistakableNumber(String(number), mark)), { conventions: {} })).toBe(
        number,
      );
    };
    const units = fc.oneof(fc.integer({ min: -999_999, max: 999_999 }), fc.integer());
    fc.assert(fc.property(units, fc.nat(4), fc.constantFrom(".", ","), holds), { seed: 5, numRuns: 2000 });
  });
});

describe("other values", () => {
  it("reads yes and no in three languages, and nothing else", async () => {
    expect(await column("is_rural", ["Yes", "OUI", "Sí", "1", "no", "Non", "FAUX", "0", "x", "2"])).toEqual([
      ...Array(4).fill(true),
      ...Array(4).fill(false),
      "invalid_boolean",
      "invalid_boolean",
    ]);
  });

  it("refuses text that a spreadsheet has ruined", async () => {
    expect(await column("name", ["1.23457E+15", "1,23457E+15", "#N/A", "#¡VALOR!", "12E45", "#1"])).toEqual([
      "ruined_number",
      "ruined_number",
      "unusable_cell",
      "unusable_cell",
      "12E45",
      "#1",
    ]);
  });

  it("refuses a workbook's long number, date or rounded number as text", async () => {
    const cells = [
      1234567890123456,
      new Date("2024-03-04"),
      [731.4, "0"],
      [1234, "#,##0"],
      [771234567, "00-000-0000"],
    ];
    const { outcomes } = await read({
      "rows.xlsx": await workbook({ People: [["phone_number"], ...cells.map((cell) => [cell])] }),
    });
    expect(outcomes).toEqual([
      "unusable_cell",
      "not_text",
      "not_text",
      { phone_number: "1234" },
      { phone_number: "77-123-4567" },
    ]);
  });

  it("takes no word to mean empty unless the mapping names it", async () => {
    expect(await column("countries", ["NA"])).toEqual([["na"]]);
    expect(await column("name", ["NULL", "n/a", "Na"], "empty: [NULL, n/a, NA]")).toEqual([
      undefined,
      undefined,
      "Na",
    ]);
  });

  it("splits a list only where that is no guess", async () => {
    expect(await column("countries", ["SN; FR", "sn,xx"])).toEqual([["sn", "fr"], "unknown_code"]);
    expect(await column("tags", ["a", "a;b", '["a;b"]', "[]"])).toEqual([
      ["a"],
      "ambiguous_list",
      ["a;b"],
      [],
    ]);
    expect(await column("tags", ["a, b; c"], 'separator: ";"')).toEqual([["a, b", "c"]]);
  });

  it("types and recodes nested JSON, and refuses members that it does not know", async () => {
    const lines = [
      {
        members: [
          { gender: "F", date_of_birth: "03/04/1990" },
          { date_of_birth: "25/04/1990", phone_number: 77 },
        ],
      },
      { members: [{ gender: "F", gendre: "M" }] },
      { plot: { type: "Point", coordinates: [1, 2] }, head: { gender: "Male" } },
      { head: "https://example.gov/people/1" },
    ];
    const { outcomes, rows } = await read(
      { "rows.jsonl": lines.map((line) => JSON.stringify(line)).join("\n") },
      { as: "Household", system: "openimis" },
    );
    expect(outcomes).toEqual([
      {
        members: [
          { gender: "female", date_of_birth: "1990-04-03" },
          { date_of_birth: "1990-04-25", phone_number: "77" },
        ],
      },
      "unknown_property",
      { plot: { type: "Point", coordinates: [1, 2] }, head: { gender: "male" } },
      lines[3],
    ]);
    expect(rows[1].problems[0].message).toContain('Did you mean "gender"?');
  });

  it("refuses a number that parsing a cell's JSON would round", async () => {
    expect(await column("members", ['[{"phone_number": 12345678901234567}]', "[{"])).toEqual([
      "inexact_number",
      "invalid_json",
    ]);
  });
});

it("refuses JSON in a cell that repeats a key, as a JSON file does", async () => {
  const cells = [
    '{"name":"Awa","name":"Omar"}',
    '{"name":"Awa", "\\u006eame" : "Omar"}',
    '{"name":"Awa","identifiers":[{"identifier_value":"1"}],"name":"Omar"}',
    '{"identifiers":[{"identifier_value":"1","identifier_value":"2"}]}',
    '{"name":"name","given_name":"\\"name\\":{","identifiers":[{"identifier_value":"1"},{"identifier_value":"2"}]}',
  ];
  expect(await column("head", cells)).toEqual([...Array(4).fill("invalid_json"), JSON.parse(cells[4])]);
});
