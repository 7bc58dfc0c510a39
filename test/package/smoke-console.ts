// A call of each of the console's routes. It comes first, since its sync wants a store with no other records.
import { expect } from "vitest";
import { TYPE } from "../server/wallet.ts";

export async function useConsole({ api, request }) {
  const call = async (path, body) => (await api(`/console/${path}`, body)).body;
  expect(await (await request("/console/main.js")).text()).toContain("Console des agents");
  const { ticket } = await call("sync/plan", { registry: 0 });
  expect((await call("sync/apply", { registry: 0, ticket })).parcel.count).toBe(27);

  const content = Buffer.from("id,given_name,date_of_birth,enrollment_status\n00731,Awa,1990-01-01,active\n");
  const sheet = { credential: TYPE, file: { name: "people.csv", content: content.toString("base64") } };
  const upload = { ...sheet, mapping: "key: id", delivery: "paper" };
  await call("mapping", sheet);
  await call("offer", { ...upload, row: 2 });
  await call("issue", { ...upload, ticket: (await call("check", upload)).ticket });
  const { id } = (await call("replace", { key: "00731", credential: TYPE })).parcel;
  expect((await call("parcels/print", { id })).documents[0].html).toContain("Amina");

  const { credential } = JSON.parse((await call("parcels/file", { id })).jsonl);
  const { payload, claims, mappings } = (await api("/verify", { presentation: credential })).body;
  await call("claims", { vct: payload.vct, claims, mappings });
  await call("parcels/remove", { id, count: 1 });
  for (const path of ["model", "totals", "activity", "parcels"]) await call(path);
  await call("records", {});
  await call("record", { key: "00731" });
  await call("qr", { text: "made up" });
}
