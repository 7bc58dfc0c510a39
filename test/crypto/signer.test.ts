import { expect, test } from "vitest";
import { signAll } from "../../src/crypto/signer.ts";

test("timers run between the signatures of a signer that holds up its thread, as a module does", async () => {
  const events = [];
  const blocking = {
    sign(data) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
      events.push("signature");
      return data;
    },
  };
  setTimeout(() => events.push("heartbeat"));
  expect(await signAll(blocking, ["a", "b", "c", "d"])).toEqual(["YQ", "Yg", "Yw", "ZA"]);
  expect(events.slice(0, -1)).toContain("heartbeat");
});
