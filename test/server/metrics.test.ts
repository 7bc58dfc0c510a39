import { expect, test } from "vitest";
import { createIssuer } from "../../src/index.ts";
import { gauge, histogram } from "../../src/server/metrics/exposition.ts";
import { folderWith } from "../support/files.ts";
import { amina } from "../support/issuing.ts";
import { API_TOKEN, newService } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { newRequest, postForm, redeem, TYPE } from "./wallet.ts";

async function scrape(service) {
  const response = await service.request("/api/metrics", {
    headers: { authorization: `Bearer ${API_TOKEN}` },
  });
  expect(response.headers.get("content-type")).toBe("text/plain; version=0.0.4; charset=utf-8");
  return (await response.text()).split("\n").filter((line) => line.startsWith("claimsmith_"));
}

test("requests, refusals and verdicts are counted, under no label that a caller chose", async () => {
  const service = await newService();
  const { credential } = (
    await service.api("/credentials", { credential: TYPE, subject: amina(), key: "Amina" })
  ).body;
  await service.api("/verify", { presentation: credential });
  await service.api("/status", { key: "Amina", action: "revoke" });
  await service.api("/verify", { presentation: credential });
  await service.api("/verify", { presentation: credential }, { authorization: "Bearer Amina" });
  const request = await newRequest(service, { credential: TYPE });
  for (const _again of [1, 2]) await postForm(service, request.response_uri, { error: "amina" });
  await service.api("/requests/Amina");
  await service.request("/status/1");
  await redeem(service, "Amina");
  await service.request("/Amina", { method: "AMINA" });

  const lines = await scrape(service);
  expect(lines).toEqual(
    expect.arrayContaining([
      'claimsmith_http_requests_total{method="POST",route="/api/verify",status="200"} 2',
      'claimsmith_http_requests_total{method="POST",route="/api/verify",status="401"} 1',
      'claimsmith_http_requests_total{method="other",route="other",status="404"} 1',
      'claimsmith_http_requests_total{method="GET",route="/status/:list",status="200"} 1',
      'claimsmith_http_request_duration_seconds_count{route="/api/verify"} 3',
      'claimsmith_refusals_total{code="unauthorized"} 1',
      'claimsmith_refusals_total{code="unknown_request"} 1',
      'claimsmith_refusals_total{code="invalid_grant"} 1',
      'claimsmith_verifications_total{result="valid"} 1',
      'claimsmith_verifications_total{result="refused"} 2',
      'claimsmith_verification_refusals_total{code="revoked"} 1',
      'claimsmith_verification_refusals_total{code="wallet_error"} 1',
    ]),
  );
  expect(lines.filter((line) => /amina/i.test(line) || line.includes(request.state))).toEqual([]);
});

onBothStores("the ages of the last sync and publication", (newStore) => {
  test("are absent until there is one, and a sync that changes nothing counts", async () => {
    const service = await newService({ store: await newStore() });
    const ages = async () => (await scrape(service)).filter((line) => line.includes("_age_"));
    const { model, id, key, store, now } = service.settings;
    const issuer = await createIssuer({ model, id, key, store, now });
    const rows = [{ id: "1", given_name: "Awa", date_of_birth: "1990-01-01", enrollment_status: "active" }];
    const sync = () => issuer.sync(TYPE, rows, { deliver: async () => {} });
    expect(await ages()).toEqual([]);
    await sync();
    await issuer.publish(folderWith());
    service.advance(100);
    await sync();
    await issuer.close();
    service.advance(20);
    expect(await ages()).toEqual([
      `claimsmith_last_sync_age_seconds{type="${TYPE}"} 20`,
      "claimsmith_last_publication_age_seconds 120",
    ]);
  });

  test("count no sync that fails again each time it is resumed", async () => {
    const service = await newService({ store: await newStore() });
    const ages = async () => (await scrape(service)).filter((line) => line.includes("_age_"));
    const { model, id, key, store, now } = service.settings;
    const issuer = await createIssuer({ model, id, key, store, now });
    const rows = [{ id: "1", given_name: "Awa", date_of_birth: "1990-01-01", enrollment_status: "active" }];
    const sync = (deliver) => issuer.sync(TYPE, rows, { deliver, resume: true });
    for (const _again of [1, 2])
      await expect(sync(() => Promise.reject(new Error("no post")))).rejects.toThrow("no post");
    expect(await ages()).toEqual([]);
    await sync(async () => {});
    await issuer.close();
    expect(await ages()).toEqual([`claimsmith_last_sync_age_seconds{type="${TYPE}"} 0`]);
  });
});

test("a histogram's buckets add up to +Inf, and a label's text is escaped", () => {
  const times = histogram("t", "Times.", [1, 2]);
  for (const value of [1, 1.5, 9]) times.add({}, value);
  expect(times.text()).toBe(
    '# HELP t Times.\n# TYPE t histogram\nt_bucket{le="1"} 1\nt_bucket{le="2"} 2\nt_bucket{le="+Inf"} 3\nt_sum 11.5\nt_count 3\n',
  );
  expect(gauge("g", "A gauge.", [[{ type: 'a"\\\n' }, 1]])).toContain(String.raw`g{type="a\"\\\n"} 1`);
});
