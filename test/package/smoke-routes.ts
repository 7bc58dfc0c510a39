// Calls to the installed service. A route in test/public-surface.txt that answers none with success fails the test.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { newWallet } from "../server/bound-wallet.ts";
import { signIn } from "../server/signing-in.ts";
import { staffBrowser } from "../server/staff-browser.ts";
import { codeOf, newOffer, newRequest, postForm, presentTo, receive, TYPE } from "../server/wallet.ts";
import { amina } from "../support/issuing.ts";
import { useConsole } from "./smoke-console.ts";

/** Paths that anyone may read, with text that the answer must hold. */
const PUBLIC_PAGES = [
  ["/health", '"ok"'],
  ["/openapi.json", '"openapi"'],
  ["/", "<html"],
  ["/model.json", "MyModel"],
  ["/.well-known/jwt-vc-issuer", '"jwks"'],
  ["/.well-known/jwks.json", '"keys"'],
  ["/.well-known/openid-credential-issuer", TYPE],
  ["/.well-known/oauth-authorization-server", "token_endpoint"],
  ["/console", ""],
  ["/console/", "Staff console"],
  ["/checker", ""],
  ["/checker/", "Credential checker"],
  ["/checker/setup.json", "claimsmith-model"],
  ["/login/style.css", ".recipient"],
  ["/status/1", "eyJ"],
];

/** Paths under /api, with the body of a POST. */
const API_CALLS = [
  ["/openapi.json"],
  ["/session"],
  ["/session/end", {}],
  ["/audit"],
  ["/audit", { key: "p1" }],
  ["/codes", { vocabulary: "enrollment-status", code: "IN", from: "myorg" }],
  ["/credentials", { credential: TYPE, subject: amina(), key: "p1" }],
  ["/status", { key: "p1", action: "suspend" }],
];

async function useWallet(service) {
  const { offer_uri: link } = await newOffer(service, { by_reference: true });
  const held = await receive(service, await codeOf(service, link));
  const asked = { credential: TYPE, claims: ["age_over_18"], response_mode: "direct_post" };
  const request = await newRequest(service, { ...asked, client_id_prefix: "x509_hash" });
  const token = await presentTo(service, request, held, ["age_over_18"]);
  const vp_token = JSON.stringify({ credential: [token] });
  await postForm(service, request.response_uri, { vp_token, state: request.state });
  expect((await request.outcome()).state).toBe("verified");
  const challenge = { audience: request.client_id, nonce: request.nonce };
  expect((await service.api("/verify", { presentation: token, ...challenge })).body.valid).toBe(true);

  const inPage = { ...asked, response_mode: "dc_api.jwt", origin: "https://clinic.example" };
  const { id, digital } = (await service.api("/requests", inPage)).body;
  await service.api(`/requests/${id}/response`, {
    protocol: digital.requests[0].protocol,
    data: { error: "access_denied" },
  });
}

async function useStaffSignIn(service) {
  const browser = staffBrowser(service.login);
  await browser.signIn(service, { sub: "awa", groups: ["auditors"] });
  const metrics = await (await browser.visit(service, "/api/metrics")).text();
  expect(metrics).toContain('claimsmith_verifications_total{result="valid"}');
}

export async function callRoutes(service, cwd) {
  await useConsole(service);
  for (const [path, body] of API_CALLS) await service.api(path, body);
  for (const [path, text] of PUBLIC_PAGES)
    expect(await (await service.request(path)).text(), path).toContain(text);
  // The context, the schemas, Type Metadata and the site's pages, as `model build` wrote them.
  const site = join(cwd, "site");
  const files = readdirSync(site, { recursive: true }).filter((file) =>
    /\.(html|json|jsonld|ttl|css|js)$/.test(file),
  );
  expect(files.length).toBeGreaterThan(100);
  for (const file of files)
    expect(await (await service.request(`/${file}`)).text(), file).toBe(
      readFileSync(join(site, file), "utf8"),
    );
  await useWallet(service);
  await useStaffSignIn(service);
  expect((await signIn(service, await newWallet(), "nobody")).answer.error).toBe("access_denied");
}
