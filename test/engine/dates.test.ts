import fc from "fast-check";
import { expect, it } from "vitest";
import { compileFormula } from "../../src/engine/formula/compile.ts";
import {
  addDuration,
  dateIn,
  isDuration,
  isIsoDate,
  isIsoDateTime,
  isTimezone,
} from "../../src/engine/values/dates.ts";
import { errorOf, evaluate, shapeOf } from "./support.ts";

const age = compileFormula("@years(@today - born)", shapeOf({ born: "date" }));

it.each([
  ["2008-02-29", "2026-02-28", 17],
  ["2008-02-29", "2026-03-01", 18],
  ["2008-02-29", "2028-02-28", 19],
  ["2008-02-29", "2028-02-29", 20],
  ["2008-03-01", "2026-02-28", 17],
  ["2008-03-01", "2026-03-01", 18],
  ["2026-03-01", "2026-03-01", 0],
])("someone born on %s is, on %s, aged %i", (born, today, years) => {
  expect(age.evaluate({ born }, today)).toBe(years);
});

it("counts the birthdays that have passed, for any two dates", () => {
  const date = fc
    .date({ min: new Date("1900-01-01"), max: new Date("2100-01-01"), noInvalidDate: true })
    .map((time) => time.toISOString().slice(0, 10));
  const property = fc.property(date, date, (a, b) => {
    const [born, today] = [a, b].sort();
    const birthday = new Date(born);
    const birthdayAt = (years) =>
      Date.UTC(birthday.getUTCFullYear() + years, birthday.getUTCMonth(), birthday.getUTCDate());
    const years = age.evaluate({ born }, today);
    expect(birthdayAt(years)).toBeLessThanOrEqual(Date.parse(today));
    expect(birthdayAt(years + 1)).toBeGreaterThan(Date.parse(today));
  });
  fc.assert(property, { seed: 29, numRuns: 500 });
});

it("refuses a birth date in the future, and does not repeat it", () => {
  const error = errorOf(() => age.evaluate({ born: "2026-03-02" }, "2026-03-01"));
  expect(error.code).toBe("formula_failed");
  expect(error.message).toBe("@years(@today - born) measures a period that ends before it starts");
});

it.each([
  ["@months('2026-02-28' - '2026-01-31')", 0],
  ["@months(@today - '2026-01-31')", 1],
  ["@days('2024-03-01' - '2024-02-28')", 2],
  ["@days('2026-02-27' - @today)", -2],
  ["@today - 1", "2026-02-28"],
  ["@today + 365", "2027-03-01"],
  ["[@year(@today), @month(@today), @day(@today)]", [2026, 3, 1]],
  ["@date('2026-03-01T23:30:00-05:00')", "2026-03-01"],
  ["@date('2026-03-01 23:30:00')", "2026-03-01"],
  ["@max(@today, '2025-01-01')", "2026-03-01"],
])("%s is %j", (source, result) => {
  expect(evaluate(source)).toEqual(result);
});

it("compares times as instants, to the microsecond", () => {
  const holds = (source, a, b) => evaluate(source, { a, b }, { a: "datetime", b: "datetime" });
  expect(holds("a == b", "2026-03-01T03:00:00+03:00", "2026-03-01T00:00:00Z")).toBe(true);
  expect(holds("a < b", "2026-03-01T00:00:00.000001Z", "2026-03-01T00:00:00.000002Z")).toBe(true);
});

it("gives the date on a zone's own calendar", () => {
  const time = new Date("2026-02-28T10:30:00Z");
  const zones = ["Pacific/Kiritimati", "UTC", "Pacific/Pago_Pago"];
  expect(zones.map((zone) => dateIn(time, zone))).toEqual(["2026-03-01", "2026-02-28", "2026-02-27"]);
});

it.each([
  [isIsoDate, ["2024-02-29", "2000-02-29"], ["2026-02-29", "1900-02-29", "2026-13-01", "2026-1-1", ""]],
  [isIsoDateTime, ["2026-03-01T09:00:00.5+03:00"], ["2026-03-01T09:00:00", "2026-03-01T24:00:00Z"]],
  [isDuration, ["P1Y", "PT90M", "P1Y2M3DT4H", "P2W"], ["P", "PT", "P0D", "-P1D", "P1.5Y", "P1DT"]],
  [isTimezone, ["UTC", "Africa/Nairobi"], ["Mars/Olympus", "+03:00", ""]],
])("%o accepts %j and refuses %j", (test, good, bad) => {
  expect([...good, ...bad].filter((text) => test(text))).toEqual(good);
});

it.each([
  ["2024-02-29T12:00:00.000Z", "P1Y", "2025-02-28T12:00:00.000Z"],
  ["2026-01-31T12:00:00.000Z", "P1M1D", "2026-03-01T12:00:00.000Z"],
  ["2026-12-31T23:00:00.000Z", "P1WT2H", "2027-01-08T01:00:00.000Z"],
])("%s plus %s is %s", (start, duration, end) => {
  expect(addDuration(new Date(start), duration).toISOString()).toBe(end);
});
