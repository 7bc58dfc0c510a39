import { expect, test } from "vitest";
import { Cache } from "../../src/verifier/network/cache.ts";

const loading = (bytes) => async () => ({ value: "kept", seconds: 60, bytes });

test("the oldest entries make room once the cache is full", async () => {
  const cache = new Cache(() => 0);
  const keys = ["a", "b", "c", "d", "e"];
  for (const key of keys) await cache.get(key, loading(16 * 1024 * 1024));
  expect(keys.filter((key) => cache.has(key))).toEqual(["c", "d", "e"]);
});

test("a clock that is set back ends an entry", async () => {
  let now = 1000;
  const cache = new Cache(() => now);
  await cache.get("a", loading(0));
  now = 999;
  expect(cache.has("a")).toBe(false);
});
