import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/limits.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { newService, newToken } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { BIRTH, BIRTH_FIELDS, birthProject, birthsCsv, SKIP_ANNULLED } from "./console-births.ts";
import { codeOf, receive } from "./wallet.ts";

const fileOf = (text) => ({ name: "naissances.csv", content: Buffer.from(text).toString("base64") });

async function registryOffice(delivery, options = {}) {
  const project = birthProject(delivery);
  const service = await newService({ ...project.options, ...options });
  const call = async (path, body, headers) => (await service.api(`/console/${path}`, body, headers)).body;
  const sheet = { credential: BIRTH, file: fileOf(birthsCsv()), language: "fr" };
  return {
    ...project,
    service,
    call,
    sheet,
    async issue(upload, choices) {
      const { ticket } = await call("check", { ...sheet, ...upload });
      return call("issue", { ...sheet, ...upload, ticket, ...choices });
    },
    plan: () => call("sync/plan", { registry: 0 }),
    apply: ({ ticket = "" }, more) => call("sync/apply", { registry: 0, ticket, ...more }),
    linesOf: async ({ id }, headers) =>
      (await call("parcels/file", { id }, headers)).jsonl.trim().split("\n").map(JSON.parse),
    statusesOf: async (key) => (await call("record", { key })).credentials.map(({ status }) => status),
  };
}

describe("an annulled birth", () => {
  test("is proposed for skipping, in a status column or among the remarks", async () => {
    const { call, sheet } = await registryOffice();
    expect((await call("mapping", sheet)).skips).toEqual([{ column: "État de l'acte", values: ["ANNULÉ"] }]);
    const remarks = birthsCsv().replace("État de l'acte", "Observations").replace("ANNULÉ", "Acte annulé");
    expect((await call("mapping", { ...sheet, file: fileOf(remarks) })).skips).toEqual([
      { column: "Observations", values: ["Acte annulé"] },
    ]);
  });

  test("that a mapping lets through is pointed out, and left out when asked", async () => {
    const { call, sheet, issue, statusesOf } = await registryOffice();
    const upload = { mapping: BIRTH_FIELDS, delivery: "file" };
    const { good } = await call("check", { ...sheet, ...upload });
    expect(good.filter(({ ended }) => ended)).toMatchObject([
      { key: "N-103", ended: { column: "État de l'acte", value: "ANNULÉ" } },
    ]);
    expect(await issue(upload, { skip_ended: true })).toMatchObject({ parcel: { count: 22 }, left_out: 1 });
    expect(await statusesOf("N-103")).toEqual([]);
  });
});

test("a sync whose mapping would sign an annulled birth is applied only by one who says so", async () => {
  const { plan, apply, writeMapping, statusesOf } = await registryOffice();
  expect((await plan()).ended).toEqual([]);
  writeMapping(BIRTH_FIELDS);
  const shown = await plan();
  expect(shown.ended).toEqual([{ row: 4, key: "N-103", column: "État de l'acte", value: "ANNULÉ" }]);
  expect((await apply(shown)).code).toBe("stale_check");
  expect(await statusesOf("N-103")).toEqual([]);
  expect((await apply(shown, { include_ended: true })).counts.issued).toBe(23);
});

describe("the project's mapping", () => {
  test("reads an upload, whose claims are labelled by whose they are, in the model's order", async () => {
    const { call, sheet } = await registryOffice();
    const { claims, good, skipped, refused } = await call("check", { ...sheet, registry: 0 });
    expect(claims.map(({ roles, name }) => [...roles, name].join("/"))).toEqual([
      "Numéro d'acte",
      ...["Prénom", "Nom de famille", "Date de naissance", "Sexe"].map((name) => `Enfant/${name}`),
      ...["Mère", "Père"].flatMap((whose) => [`${whose}/Prénom`, `${whose}/Nom de famille`]),
    ]);
    expect(good[0].shown.join()).toBe("N-101,Binta,Cissé,13 janvier 2025,Féminin,Sokhna,Mbaye,Lamine,Cissé");
    expect(skipped).toBe(1);
    expect(refused[0].problems).toMatchObject([
      { code: "invalid_date", claim: { roles: ["Enfant"] }, value: "31/02/2025" },
    ]);
  });

  test("is not offered for an upload if it reaches other data", async () => {
    const { call, sheet, writeMapping } = await registryOffice();
    expect((await call("model")).registries).toEqual([
      { number: 0, credential: BIRTH, delivery: "paper", mapping: "naissances.yaml" },
    ]);
    writeMapping(`query: select 1\n${BIRTH_FIELDS}`);
    expect((await call("model")).registries[0].mapping).toBeUndefined();
    expect((await call("check", { ...sheet, registry: 0 })).code).toBe("invalid_mapping");
    expect((await call("check", { ...sheet, registry: 1 })).code).toBe("invalid_argument");
    expect((await call("check", sheet)).code).toBe("invalid_body");
  });
});

describe("a parcel", () => {
  test("of letters has PIN slips apart, opens in a wallet, and is not made twice by mistake", async () => {
    const { service, call, issue, linesOf } = await registryOffice();
    const upload = { registry: 0, delivery: "wallet" };
    const { parcel } = await issue(upload, { tx_code: true });
    const [{ offer_uri: link, tx_code: pin }] = await linesOf(parcel);
    const { documents } = await call("parcels/print", { id: parcel.id, start: 21, language: "fr" });
    expect(documents.map(({ kind, count }) => [kind, count])).toEqual([
      ["letters", 1],
      ["pins", 1],
    ]);
    expect(documents[0].html).toContain("État civil d’Exemple");
    expect((await receive(service, await codeOf(service, link), { pin, type: BIRTH })).credential).toContain(
      "~",
    );
    expect(await issue(upload)).toEqual({ issued: [], left_out: 22 });
    expect((await issue({ registry: 0, delivery: "paper" })).parcel.count).toBe(22);
  });

  test("loses a record that is forgotten, and goes only when all of it was seen", async () => {
    const { service, call, issue, linesOf, statusesOf } = await registryOffice();
    const { parcel } = await issue({ registry: 0, delivery: "file" });
    const forget = ["store", "forget", "N-101", "--revoke", "--store", service.settings.store];
    expect(await cli(forget, { cwd: folderWith() })).toMatchObject({ code: 0 });
    expect((await linesOf(parcel)).map(({ key }) => key).slice(0, 2)).toEqual(["N-102", "N-104"]);
    expect((await call("parcels/remove", { id: parcel.id, count: 20 })).code).toBe("stale_check");
    await call("parcels/remove", { id: parcel.id, count: 21 });
    expect(await call("parcels")).toEqual({ parcels: [] });
    expect((await call("parcels/file", { id: parcel.id })).code).toBe("not_found");
    expect(await statusesOf("N-102")).toEqual(["valid"]);
  });

  test("leaves the name of whoever fetches, prints or removes it in the audit trail", async () => {
    const { service, call, issue } = await registryOffice();
    const { id, count, type } = (await issue({ registry: 0, delivery: "paper" })).parcel;
    const colleague = await newToken(service, "colleague", "registrar");
    await call("parcels/file", { id }, colleague);
    await call("parcels/print", { id, start: 21 }, colleague);
    for (const _again of [1, 2]) await call("parcels/remove", { id, count }, colleague);
    const { entries } = (await service.api("/audit?actor=token:colleague")).body;
    expect(entries.map(({ action }) => action)).toEqual([
      "hand-out.remove",
      "hand-out.fetch",
      "hand-out.fetch",
    ]);
    expect(entries[0].details).toEqual({ type, parcel: id, lines: 22 });
  });
});

onBothStores("a sync", (newStore) => {
  test("changes nothing until its plan is applied, once, and another copy has what it signed", async () => {
    const { service, call, plan, apply, writeRegistry, statusesOf } = await registryOffice("paper", {
      store: await newStore(),
    });
    const first = await plan();
    expect(first).toMatchObject({
      counts: { issued: 22, skipped: 1, refused: 1 },
      refused: [{ key: "N-105" }],
    });
    expect(await call("totals")).toMatchObject({ types: [] });
    await apply(first);
    expect((await apply(first)).code).toBe("already_issued");
    expect(await plan()).not.toHaveProperty("ticket");

    service.advance(60);
    writeRegistry(
      birthsCsv()
        .replace("Omar", "Oumar")
        .replace(/N-104.*\n/, ""),
    );
    // The answer is thrown away, as if it were lost.
    await apply(await plan());
    expect([await statusesOf("N-102"), await statusesOf("N-104")]).toEqual([
      ["revoked", "valid"],
      ["revoked"],
    ]);
    const other = await newService(service.settings);
    const [{ id }] = (await other.api("/console/parcels")).body.parcels;
    const { credential } = JSON.parse((await other.api("/console/parcels/file", { id })).body.jsonl);
    expect((await other.api("/verify", { presentation: credential })).body.claims.child.given_name).toBe(
      "Oumar",
    );

    expect((await call("totals")).types).toEqual([
      { type: BIRTH, valid: 21, suspended: 0, revoked: 2, expired: 0 },
    ]);
    expect((await call("activity")).activity.map(({ became, count, key }) => [became, count, key])).toEqual([
      ["revoked", 1, "N-104"],
      ["revoked", 1, "N-102"],
      ["issued", 1, "N-102"],
      ["issued", 22, undefined],
    ]);
    const page = await call("records", { from: "N-102", size: 2 });
    expect([page.records.map(({ key }) => key), page.next]).toEqual([["N-102", "N-104"], "N-106"]);
    expect((await call("records", { from: "N-124" })).next).toBeNull();
  });
});

describe("a sync's plan", () => {
  test("is not applied once a value, the mapping or a record's status has changed", async () => {
    const { service, plan, apply, writeRegistry, writeMapping, statusesOf } = await registryOffice();
    await apply(await plan());
    const withNewBirth = birthsCsv(25).replace(/N-104.*\n/, "");
    writeRegistry(withNewBirth);
    for (const change of [
      () => writeRegistry(withNewBirth.replace("N-125;Faye", "N-125;Fall")),
      () => writeMapping(`${SKIP_ANNULLED + BIRTH_FIELDS}# Reviewed.\n`),
      () => service.api("/status", { key: "N-104", action: "revoke" }),
    ]) {
      const shown = await plan();
      await change();
      expect((await apply(shown)).code).toBe("stale_check");
    }
    expect(await statusesOf("N-125")).toEqual([]);
    expect((await apply(await plan())).counts.issued).toBe(1);
  });

  test("that a guard objects to, or that is too large, has no ticket", async () => {
    const { call, plan, apply, writeRegistry } = await registryOffice();
    await apply(await plan());
    writeRegistry(birthsCsv(10));
    const cut = await plan();
    expect([cut.ticket, cut.objections[0].code]).toEqual([undefined, "too_many_withdrawals"]);
    expect((await apply(cut)).code).toBe("stale_check");
    expect((await apply(cut, { force: true })).code).toBe("invalid_body");
    writeRegistry(birthsCsv(LIMITS.uploadRows + 25));
    const large = await plan();
    expect([large.ticket, large.too_large, large.steps.length]).toEqual([undefined, true, LIMITS.uploadRows]);
    expect((await call("totals")).types).toMatchObject([{ valid: 22, revoked: 0 }]);
  });

  test("for wallets makes letters, and signs nothing", async () => {
    const { call, plan, apply, linesOf } = await registryOffice("wallet");
    const { parcel } = await apply(await plan(), { tx_code: true });
    expect((await linesOf(parcel))[21]).toMatchObject({
      key: "N-124",
      tx_code: expect.stringMatching(/^\d{6}$/),
    });
    expect((await call("totals")).types).toEqual([]);
  });
});

test("what a registrar does in the console is recorded under their name", async () => {
  const { service, call, sheet, plan, linesOf, statusesOf } = await registryOffice();
  const clerk = await newToken(service, "clerk", "registrar");
  await call("sync/apply", { registry: 0, ticket: (await plan()).ticket }, clerk);
  const { revoked, parcel } = await call("replace", { key: "N-101", credential: BIRTH }, clerk);
  expect([revoked, await statusesOf("N-101")]).toEqual([1, ["revoked", "valid"]]);
  expect(await linesOf(parcel, clerk)).toEqual([{ key: "N-101", credential: expect.any(String) }]);
  for (const delivery of ["wallet", "file"]) {
    const upload = { ...sheet, file: fileOf(birthsCsv(1)), registry: 0, delivery };
    await call("issue", { ...upload, ticket: (await call("check", upload)).ticket, reissue: true }, clerk);
  }
  await call("offer", { ...sheet, registry: 0, row: 2 }, clerk);
  const { entries } = (await service.api("/audit", { key: "N-101" })).body;
  expect(new Set(entries.map(({ actor }) => actor))).toEqual(new Set(["token:clerk"]));
  expect(entries.map(({ action }) => action).sort()).toEqual([
    "hand-out.fetch",
    "issue",
    "issue",
    "offer",
    "offer",
    "replace",
    "revoke",
  ]);
});
