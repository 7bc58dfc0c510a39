import { expect, onTestFinished, test } from "vitest";
import { createIssuer, createVerifier } from "../../src/index.ts";
import { EntrySupply } from "../../src/issuer/ledger/entries.ts";
import { StatusReader } from "../../src/issuer/status/own-status.ts";
import { changeStatus } from "../../src/issuer/status/record-status.ts";
import { openStore } from "../../src/store/store.ts";
import { amina, ISSUER, issuerAndVerifier, NOW, partsOf } from "../support/issuing.ts";
import { onBothStores } from "../support/stores.ts";
import { fakeNetwork } from "../support/tokens.ts";

onBothStores("a status read from the issuer's own store", (newStore) => {
  async function issuing() {
    const address = await newStore();
    const { issuer, key, trust } = await issuerAndVerifier({ store: address });
    const store = await openStore(address, { create: false });
    onTestFinished(() => Promise.all([issuer.close(), store.close()]));
    const reader = new StatusReader(store);
    const { network } = fakeNetwork();
    const ownStatus = (...entry) => reader.statusAt(...entry);
    const verifier = await createVerifier({ trust, now: NOW, network, ownStatus });
    return {
      key,
      store,
      reader,
      issue: (recordKey) => issuer.issue("EnrollmentCredential", amina(), { key: recordKey }),
      verdict: async (credential) => (await verifier.verify(credential)).errors[0]?.code ?? "valid",
    };
  }

  test("follows what is issued and changed after the first read", async () => {
    const { issue, verdict, store } = await issuing();
    const first = await issue("p1");
    expect(await verdict(first)).toBe("valid");
    await new EntrySupply(store, "https://moved.example").reserve(3);
    const second = await issue("p2");
    await changeStatus(store, { keys: ["p1"] }, "revoke", { time: 0, actor: "library" });
    expect([await verdict(first), await verdict(second)]).toEqual(["revoked", "valid"]);
  });

  test("is not given for a credential from another store of the same issuer", async () => {
    const { issue, verdict, key } = await issuing();
    await issue("p1");
    const earlier = new Date(NOW.getTime() - 1000);
    const other = await createIssuer({ id: ISSUER, key, store: await newStore(), now: earlier });
    onTestFinished(() => other.close());
    expect(await verdict(await other.issue("EnrollmentCredential", amina()))).toBe("status_unavailable");
  });

  test("is not given for another issuer, another time of issue, or an entry that was only reserved", async () => {
    const { issue, reader, store } = await issuing();
    const { iat, status } = partsOf(await issue("p1")).payload;
    const { uri, idx } = status.status_list;
    const [reserved] = await new EntrySupply(store, ISSUER).reserve(1);
    expect(await reader.statusAt(ISSUER, uri, idx, iat)).toBe(0);
    expect(await reader.statusAt(`${ISSUER}/other`, uri, idx, iat)).toBeUndefined();
    expect(await reader.statusAt(ISSUER, uri, idx, iat + 1)).toBeUndefined();
    expect(await reader.statusAt(ISSUER, uri, reserved.index, iat)).toBeUndefined();
  });
});
