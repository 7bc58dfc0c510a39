import { expect, test } from "vitest";
import { countCredentials, reusingSlowCounts } from "../../src/issuer/overview/totals.ts";
import { openStore } from "../../src/store/store.ts";
import { TYPE } from "../server/wallet.ts";
import { amina } from "../support/issuing.ts";
import { newService } from "../support/server.ts";

test("a count in several queries meets each credential once, and a revoked one never counts as expired", async () => {
  const service = await newService();
  for (const key of "abcde") await service.api("/credentials", { credential: TYPE, subject: amina(), key });
  await service.api("/status", { key: "a", action: "revoke" });
  await service.api("/status", { key: "e", action: "suspend" });
  const store = await openStore(service.settings.store, { create: false });
  const now = service.now().getTime() / 1000;
  const counts = [await countCredentials(store, now, 2), await countCredentials(store, now * 2, 2)];
  await store.close();
  expect(counts.map(({ types }) => types)).toEqual([
    [{ type: TYPE, valid: 3, suspended: 1, revoked: 1, expired: 0 }],
    [{ type: TYPE, valid: 0, suspended: 0, revoked: 1, expired: 4 }],
  ]);
});

test("a quick count is made for each reader, and a slow one is reused and then renewed in the background", async () => {
  let [time, counts, takes] = [0, 0, 1];
  const totals = reusingSlowCounts(
    async () => {
      await null;
      time += takes;
      return ++counts;
    },
    () => time,
  );
  expect([await totals(), await totals()]).toEqual([1, 2]);
  takes = 5000;
  expect(await Promise.all([totals(), totals()])).toEqual([3, 3]);
  expect([await totals(), counts]).toEqual([3, 3]);
  time += 30 * takes;
  expect(await totals()).toBe(3);
  await expect.poll(totals).toBe(4);
});
