import { afterAll, expect, test } from "vitest";
import { findRequest } from "../../src/openid4vc/presentation/requests.ts";
import { openCore } from "../../src/server/open-core.ts";
import { insertRequest, requestWith } from "../../src/store/requests.ts";
import { newService } from "../support/server.ts";
import { newRequest, postForm, TYPE } from "./wallet.ts";

const service = await newService();
const core = await openCore(service.settings);
afterAll(core.close);
const { store, secret } = core;
const request = await newRequest(service, { credential: TYPE });

test("the store's secret alone does not open a request", async () => {
  const digest = secret.digest(["request id", request.id]);
  const { sealed } = await store.read((db) => requestWith(db, "id_digest", digest));
  expect(() => secret.open(sealed.split(".")[1], `request ${digest} pending`)).toThrow(
    "another key or secret",
  );
});

test("a request that waits in a version 5 store can still be answered and read", async () => {
  const { asker: _, ...asked } = (await findRequest(core, "id", request.id)).asked;
  const digest = secret.digest(["request id", "earlier-id"]);
  await store.write((tx) =>
    insertRequest(tx, {
      id_digest: digest,
      handle_digest: secret.digest(["request handle", "earlier-handle"]),
      state: "pending",
      sealed: secret.seal(JSON.stringify(asked), `request ${digest} pending`),
      expires_at: core.seconds() + 60,
    }),
  );
  await postForm(service, "/responses/earlier-handle", { error: "access_denied" });
  expect((await service.api("/requests/earlier-id")).body.result.errors[0].code).toBe("wallet_error");
});
