import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { LIMITS } from "../../src/limits.ts";
import { uploadedSource } from "../../src/server/console/upload.ts";
import { SERVICE_LIMITS } from "../../src/service-limits.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { amina, partsOf } from "../support/issuing.ts";
import { newService } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { codeOf, receive, redeem, TYPE } from "./wallet.ts";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const fileOf = (content, name = "people.csv") => ({ name, content: Buffer.from(content).toString("base64") });

/** Made-up people. The last has a date that does not exist. */
const PEOPLE = `id,given_name,date_of_birth,enrollment_status
007,Amina,1988-03-15,active
008,Moussa,1975-11-02,active
009,=1+1,1990-02-31,active
`;
const upload = (changes = {}) => ({ credential: TYPE, file: fileOf(PEOPLE), mapping: "key: id", ...changes });
const check = async (service, changes) => (await service.api("/console/check", upload(changes))).body;
const issue = async (service, changes = {}, choices = {}) =>
  service.api("/console/issue", {
    ...upload(changes),
    ticket: (await check(service, changes)).ticket,
    ...choices,
  });
const credentialsOf = async (service, key) =>
  (await service.api("/status", { key, action: "show" })).body.credentials ?? [];

async function workbookOf(sheets) {
  const workbook = new ExcelJS.Workbook();
  for (const [name, rows] of Object.entries(sheets)) workbook.addWorksheet(name).addRows(rows);
  return fileOf(await workbook.xlsx.writeBuffer(), "people.xlsx");
}

const service = await newService();
afterEach(() => vi.unstubAllEnvs());

describe("the page", () => {
  test("is served with no token, also under a path, and gives away no other file", async () => {
    const nested = await newService({ url: "https://registry.example.gov/vc" });
    const page = await nested.request("/console/");
    expect(page.headers.get("content-type")).toBe("text/html; charset=utf-8");
    expect(await page.text()).toContain("<title>Staff console</title>");
    expect((await nested.request("/console")).headers.get("location")).toBe("console/");
    for (const name of ["tsconfig.json", "..%2F..%2Fpackage.json"])
      expect((await nested.request(`/console/${name}`)).status).toBe(404);
  });

  test("has calls that are all described, and all need the token", async () => {
    const { paths } = (await service.api("/openapi.json")).body;
    const own = Object.keys(paths).filter((path) => path.startsWith("/api/console/"));
    expect(own).toHaveLength(18);
    for (const path of own) {
      const response = await service.request(path, { method: Object.keys(paths[path])[0].toUpperCase() });
      expect([response.status, response.headers.get("content-type")]).toEqual([
        401,
        "application/problem+json",
      ]);
    }
  });
});

describe("the proposed mapping", () => {
  const propose = async (file, more) =>
    (await service.api("/console/mapping", { credential: TYPE, file, ...more })).body;
  const fieldAt = ({ fields }, path) => fields.find((field) => field.path === path);

  test("names columns, shows their values, and says what is unsure", async () => {
    const proposal = await propose(fileOf(example("registry.csv")));
    expect(proposal.key).toEqual({ value: "chf_id", doubt: expect.stringContaining("named like a key") });
    expect(proposal.system.value).toBe("openimis");
    expect(proposal.ended).toEqual({ doubt: 'the column "validity_to" may mark records that have ended' });
    expect(proposal.columns[0]).toEqual({ name: "chf_id", examples: ["00731", "00732", "00733"] });
    expect(fieldAt(proposal, "date_of_birth")).toMatchObject({
      column: { value: "dob", doubt: "the header is a usual name for it" },
      spelling: "DD/MM/YYYY",
    });
    expect(fieldAt(proposal, "gender").column).toEqual({ value: "gender" });
    expect(fieldAt(proposal, "age_over_18")).toBeUndefined();
  });

  test("chooses neither of two rival columns, nor an order for dates that could be either", async () => {
    const proposal = await propose(fileOf("id,surname,lastname,date_of_birth\n1,Ba,Sow,03/04/1990\n"));
    expect(fieldAt(proposal, "family_name").column).toEqual({
      doubt: "another column or claim fits as well",
    });
    expect(fieldAt(proposal, "date_of_birth").spelling).toBeUndefined();
    expect(fieldAt(proposal, "date_of_birth").column.doubt).toContain(
      "whether the day or the month comes first",
    );
    expect(fieldAt(proposal, "enrollment.enrollment_status")).toMatchObject({
      required: true,
      column: { doubt: "required, and no column found" },
    });
  });

  test("keeps a key of several columns, the words for no value, and a column's code table", async () => {
    const rows = ["1,1,H,N/A", "1,2,M,Ba", "2,1,M,Sow", "2,2,H,Fall", "3,1,H,Ba"].map((row) => `H${row}`);
    const proposal = await propose(fileOf(`household_id,line_no,gender,family_name\n${rows.join("\n")}\n`), {
      language: "es",
    });
    expect(proposal).toMatchObject({ key_columns: ["household_id", "line_no"], empty: ["N/A"] });
    expect(fieldAt(proposal, "gender")).toMatchObject({
      concern: "codes",
      candidates: ["gender"],
      codes: expect.arrayContaining([{ code: "female", label: "Femenino" }]),
    });
    expect(fieldAt(proposal, "gender").values).toEqual([{ text: "H" }, { text: "M" }]);
  });

  test("offers the members of a list's first item", async () => {
    const proposal = await propose(fileOf(PEOPLE), { credential: "IdentityCredential" });
    expect(fieldAt(proposal, "identifiers.0.identifier_value")).toMatchObject({ required: false });
  });

  test("asks for the sheet when two could be meant", async () => {
    const rows = (name) => [
      ["id", "given_name", "family_name"],
      ["1", name, "Ba"],
    ];
    const file = await workbookOf({ March: rows("Amina"), April: rows("Fatou") });
    expect((await propose(file)).detail).toContain(
      'people.xlsx: several sheets have data ("March", "April")',
    );
    expect((await propose(file, { sheet: "April" })).columns[1].examples).toEqual(["Fatou"]);
  });
});

describe("checking rows", () => {
  test("shows what would be signed and why a row is refused, and signs nothing", async () => {
    const { good, refused } = await check(service);
    expect(good.map(({ row, key }) => [row, key])).toEqual([
      [2, "007"],
      [3, "008"],
    ]);
    expect(good[0].claims).toMatchObject({ given_name: "Amina", age_over_18: true });
    expect(refused).toMatchObject([
      {
        row: 4,
        key: "009",
        problems: [{ column: "date_of_birth", reason: expect.stringContaining('"1990-02-31"') }],
      },
    ]);
    expect(await credentialsOf(service, "007")).toEqual([]);
    expect(JSON.stringify(service.logs)).not.toMatch(/Amina|1990-02-31|people\.csv/);
  });

  test("gives the rejects file that the command writes, with formulas disarmed", async () => {
    const cwd = folderWith({ "people.csv": PEOPLE });
    await cli(["issue", "people.csv", "--credential", TYPE, "--dry-run", "--rejects", "rejects.csv"], {
      cwd,
    });
    const { rejects_csv: rejects } = await check(service);
    expect(rejects).toBe(readFileSync(join(cwd, "rejects.csv"), "utf8"));
    expect(rejects).toContain("'=1+1");
  });

  test("never shows a holder's cell, which may hold a private key", async () => {
    const file = fileOf(
      `id,given_name,date_of_birth,enrollment_status,holder_key\n1,A,1988-03-15,active,made-up-secret\n`,
    );
    const { refused } = await check(service, { file });
    const proposal = await service.api("/console/mapping", { credential: TYPE, file });
    expect(refused).toHaveLength(1);
    expect(JSON.stringify([refused, proposal.body.columns])).not.toContain("made-up-secret");
  });

  test("uses the service's system and keeps its codes, unless the mapping names another", async () => {
    const own = await newService({ system: "openimis", keepCodes: true });
    const file = fileOf("id,date_of_birth,gender,enrollment_status\n1,1988-03-15,F,ACTIVE\n");
    const [{ claims, shown }] = (await check(own, { file })).good;
    expect([claims.gender, shown]).toEqual(["F", expect.arrayContaining(["Female"])]);
    expect((await check(own, { file, mapping: "system: dhis2" })).good).toEqual([]);
  });

  test("keeps the other tables that a file declares, for the rules on relations, under the same limit", async () => {
    const declared = (name, rows) => `!!ObjTables type='Data' class='${name}'\n!Id\n${"a\n".repeat(rows)}`;
    const file = fileOf(declared("Member", 1) + declared("Office", LIMITS.uploadRows + 1));
    const table = await uploadedSource(file).open({ className: "Member" });
    expect(table.siblings.map(({ className }) => className)).toEqual(["Office"]);
    const readOffices = async () => {
      for await (const _ of (await table.siblings[0].open()).rows());
    };
    await expect(readOffices()).rejects.toMatchObject({ code: "limit_exceeded" });
    await table.close();
  });

  test("joins another sheet of the upload", async () => {
    const file = await workbookOf({
      People: [
        ["id", "given_name", "date_of_birth"],
        ["1", "Amina", "1988-03-15"],
      ],
      Enrolled: [
        ["person", "enrollment_status"],
        ["1", "active"],
      ],
    });
    const { good } = await check(service, {
      file,
      mapping: "sheet: People\nkey: id\njoins:\n  enrollment: { sheet: Enrolled, column: person }",
    });
    expect(good[0].claims.enrollment.enrollment_status).toBe("active");
  });
});

test("a verified credential's codes are labelled, also where the service gives them in another system", async () => {
  const own = await newService({ to: "openimis" });
  const { credential } = (await own.api("/credentials", { credential: TYPE, subject: amina() })).body;
  const { claims, mappings, payload } = (await own.api("/verify", { presentation: credential })).body;
  const { lines } = (await own.api("/console/claims", { language: "fr", vct: payload.vct, claims, mappings }))
    .body;
  expect([claims.gender, lines.find(({ path }) => path === "gender").value]).toEqual(["F", "Féminin"]);
});

describe("an upload reaches nothing else", () => {
  const local = join(
    folderWith({ "local.csv": "id,given_name,enrollment_status\n007,Local,active\n" }),
    "local.csv",
  );

  test.each([
    ["source", `joins: { enrollment: { source: ${JSON.stringify(local)}, column: id } }`],
    ["source", "joins: { enrollment: { source: 'env:CONSOLE_TEST_SOURCE', column: id } }"],
    [
      "source",
      "joins: { enrollment: { sheet: A, column: id, joins: { beneficiary: { source: local.csv } } } }",
    ],
    ["query", "query: select 1"],
    ["table", "joins: { enrollment: { table: people, column: id } }"],
  ])("a mapping with %s is refused: %s", async (key, mapping) => {
    vi.stubEnv("CONSOLE_TEST_SOURCE", local);
    expect(await check(service, { mapping })).toMatchObject({
      code: "invalid_mapping",
      detail: expect.stringContaining(`mapping:1: "${key}" can't be used in the console`),
    });
  });

  test.each([local, "env:CONSOLE_TEST_SOURCE", `sqlite:${local}`])(
    "the name %s is only a name",
    async (name) => {
      vi.stubEnv("CONSOLE_TEST_SOURCE", local);
      const { good } = await check(service, { file: fileOf(PEOPLE, name), mapping: "delimiter: ','" });
      expect(good.map(({ claims }) => claims.given_name)).toEqual(["Amina", "Moussa"]);
    },
  );

  test("nothing is left on disk, whether the file is good or not", async () => {
    const temporary = folderWith();
    vi.stubEnv("TMPDIR", temporary);
    expect((await check(service)).good).toHaveLength(2);
    expect((await check(service, { file: fileOf("%PDF-1.7") })).detail).toContain("people.csv: it is a PDF");
    expect(readdirSync(temporary)).toEqual([]);
  });

  test("too many rows or bytes are refused, with the command to use", async () => {
    const rows = (count) => fileOf(`given_name\n${"A\n".repeat(count)}`);
    expect((await check(service, { file: rows(LIMITS.uploadRows), mapping: "{}" })).refused).toHaveLength(
      LIMITS.uploadRows,
    );
    for (const file of [rows(LIMITS.uploadRows + 1), fileOf("a".repeat(LIMITS.uploadBytes + 1))]) {
      expect(await check(service, { file, mapping: "{}" })).toMatchObject({
        code: "limit_exceeded",
        detail: expect.stringContaining('"claimsmith issue"'),
      });
    }
    expect((await check(service, { file: fileOf("a".repeat(2 * LIMITS.uploadBytes)) })).status).toBe(413);
  });
});

describe("issuing rows", () => {
  test("signs the good rows, which then verify and can be revoked", async () => {
    const own = await newService();
    const { issued } = (await issue(own)).body;
    expect(issued.map(({ key }) => key)).toEqual(["007", "008"]);
    const verify = async () => (await own.api("/verify", { presentation: issued[0].credential })).body;
    expect((await verify()).claims.given_name).toBe("Amina");
    await own.api("/status", { key: "007", action: "revoke" });
    expect((await verify()).checks.status).toBe("failed");
  });

  test("leaves out records that have a credential or lost it, unless told, and renews what ran out", async () => {
    const own = await newService();
    await issue(own);
    await own.api("/status", { key: "007", action: "revoke" });
    expect((await check(own)).good.map(({ standing }) => standing)).toEqual(["revoked", "valid"]);
    expect((await issue(own)).body).toEqual({ issued: [], left_out: 2 });
    own.advance(366 * 24 * 60 * 60);
    expect((await issue(own)).body).toMatchObject({ issued: [{ key: "008" }], left_out: 1 });
    expect((await issue(own, {}, { reissue: true })).body.issued).toHaveLength(2);
  });

  test("signs nothing but what was checked, and only while the check is fresh", async () => {
    const own = await newService();
    const { ticket } = await check(own);
    const attempt = async (changes) =>
      (await own.api("/console/issue", { ...upload(), ticket, ...changes })).body;
    const stale = { status: 409, code: "stale_check" };
    expect(await attempt({ file: fileOf(PEOPLE.replace("Amina", "Aminata")) })).toMatchObject(stale);
    expect(await attempt({ ticket: "" })).toMatchObject(stale);
    own.advance(SERVICE_LIMITS.ticketSeconds);
    expect(await attempt()).toMatchObject(stale);
    expect(await credentialsOf(own, "008")).toEqual([]);
  });
});

onBothStores("a repeated click", (newStore) => {
  test("issues once, across two copies of the service", async () => {
    const first = await newService({ store: await newStore() });
    const second = await newService(first.settings);
    const body = { ...upload(), ticket: (await check(first)).ticket, reissue: true };
    const answers = await Promise.all(
      [first, second, first, second].map((copy) => copy.api("/console/issue", body)),
    );
    expect(answers.map(({ body }) => body.code ?? "issued").sort()).toEqual([
      ...Array(3).fill("already_issued"),
      "issued",
    ]);
    expect(await credentialsOf(second, "007")).toHaveLength(1);
  });
});

describe("offering a row", () => {
  test("gives a wallet that row's credential, for its PIN", async () => {
    const own = await newService();
    const { body: offer } = await own.api("/console/offer", { ...upload(), row: 3, tx_code: true });
    const code = await codeOf(own, offer.offer_uri);
    expect((await redeem(own, code)).status).toBe(400);
    const { credential } = await receive(own, code, { pin: offer.tx_code });
    expect(partsOf(credential).disclosures.map(([, name, value]) => [name, value])).toContainEqual([
      "given_name",
      "Moussa",
    ]);
    expect(await credentialsOf(own, "008")).toHaveLength(1);
  });

  test("offers nothing to a suspended record, unless told", async () => {
    const own = await newService();
    await issue(own);
    await own.api("/status", { key: "007", action: "suspend" });
    const offer = (choices) => own.api("/console/offer", { ...upload(), row: 2, ...choices });
    expect((await offer()).body).toMatchObject({
      status: 409,
      detail: expect.stringContaining("is suspended"),
    });
    expect((await offer({ reissue: true })).status).toBe(200);
  });

  test.each([4, 99])("refuses row %i, which is not a good one", async (row) => {
    expect((await service.api("/console/offer", { ...upload(), row })).body).toMatchObject({
      status: 422,
      code: "invalid_record",
    });
  });

  test("draws a QR code up to the longest text that one holds", async () => {
    const draw = async (length) => (await service.api("/console/qr", { text: "a".repeat(length) })).body;
    expect((await draw(2953)).svg).toMatch(/^<svg /);
    expect((await draw(2954)).code).toBe("limit_exceeded");
  });
});
