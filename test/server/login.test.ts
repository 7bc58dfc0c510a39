import { rmSync } from "node:fs";
import { calculateJwkThumbprint, exportJWK, generateKeyPair, jwtVerify } from "jose";
import { describe, expect, test } from "vitest";
import { createKey } from "../../src/index.ts";
import { amina, ISSUER } from "../support/issuing.ts";
import { expectStrength, sample } from "../support/secrets.ts";
import { newService } from "../support/server.ts";
import { onBothStores } from "../support/stores.ts";
import { CLIENT_ID, errorOf, newProvider, newWallet } from "./bound-wallet.ts";
import { startLogin, strangersKey } from "./mock-login.ts";
import {
  answerIn,
  claimsWith,
  locationOf,
  newBrowser,
  newRegistry,
  PEOPLE,
  push,
  REDIRECT_URI,
  serviceWithLogin,
  signIn,
  tokensOf,
} from "./signing-in.ts";
import { codeOf, newNonce, proofBy, readOffer, receive, TYPE } from "./wallet.ts";

const login = await startLogin();
const service = await serviceWithLogin(login);
const [wallet, thief] = [await newWallet(), await newWallet()];
const STATE = "the wallet's state";
const NOTHING = {
  error: "access_denied",
  error_description: "Nothing can be issued.",
  state: STATE,
  iss: ISSUER,
};
const nameWith = async (on, tokens) => (await claimsWith(on, wallet, tokens.access_token)).given_name;

test("a person signs in, and gets the credential of the record whose key is their identifier", async () => {
  const { answer, exchange } = await signIn(service, wallet, "007");
  expect(answer).toEqual({ code: expect.any(String), state: STATE, iss: ISSUER });
  const { body } = await exchange();
  expect(body).toMatchObject({ token_type: "DPoP", scope: TYPE, refresh_token: expect.any(String) });
  expect(await claimsWith(service, wallet, body.access_token)).toMatchObject({
    given_name: "Amina",
    age_over_18: true,
  });
  const other = { credential_configuration_id: "IdentityCredential" };
  expect(await claimsWith(service, wallet, body.access_token, other)).toBe("credential_request_denied");
});

test("the metadata offers the flow, with PAR, S256 and iss, only where there is a login", async () => {
  const metadataOf = async (on) => (await on.request("/.well-known/oauth-authorization-server")).json();
  expect(await metadataOf(service)).toMatchObject({
    authorization_endpoint: `${ISSUER}/authorize`,
    pushed_authorization_request_endpoint: `${ISSUER}/par`,
    require_pushed_authorization_requests: true,
    code_challenge_methods_supported: ["S256"],
    authorization_response_iss_parameter_supported: true,
    grant_types_supported: expect.arrayContaining(["authorization_code", "refresh_token"]),
    scopes_supported: [TYPE],
  });
  const plain = await newService();
  expect((await metadataOf(plain)).authorization_endpoint).toBeUndefined();
  expect((await plain.request("/par", { method: "POST" })).status).toBe(404);
});

test("a wallet with no DPoP gets a bearer token, and no refresh token", async () => {
  const faults = { dpop: null };
  const { body } = await (await signIn(service, wallet, "007", { pushFaults: faults })).exchange({ faults });
  expect([body.token_type, body.refresh_token]).toEqual(["Bearer", undefined]);
  expect((await wallet.collect(service, body.access_token, {}, faults)).status).toBe(200);
});

test("one sign-in serves each wanted type that has the person's record, under one nonce", async () => {
  const { source } = newRegistry(PEOPLE.slice(0, 1));
  const registries = { ...newRegistry().registries, IdentityCredential: { source } };
  const own = await serviceWithLogin(login, { registries });
  const details = [{ type: "openid_credential", credential_configuration_id: "IdentityCredential" }];
  const fields = { scope: `openid ${TYPE}`, authorization_details: JSON.stringify(details) };
  expect((await tokensOf(own, wallet, "008", { fields })).scope).toBe(TYPE);

  const tokens = await tokensOf(own, wallet, "007", { fields });
  const nonce = await newNonce(own);
  expect(tokens.authorization_details).toHaveLength(2);
  for (const {
    credential_identifiers: [identifier],
  } of tokens.authorization_details) {
    const proofs = { jwt: [await proofBy(own, await createKey(), { nonce })] };
    const request = { credential_configuration_id: undefined, credential_identifier: identifier, proofs };
    expect((await claimsWith(own, wallet, tokens.access_token, request)).given_name).toBe("Amina");
  }
});

describe("someone to whom nothing can be issued", () => {
  test.each(["unknown", "009", "7", "007' or '1'='1"])(
    "learns no more than that, as %s",
    async (identifier) => {
      expect((await signIn(service, wallet, identifier)).answer).toEqual(NOTHING);
    },
  );

  test.each(["revoke", "suspend"])(
    "learns no more than that after %s, with no policy set",
    async (action) => {
      const own = await serviceWithLogin(login);
      const [early, { exchange }] = [await tokensOf(own, wallet, "007"), await signIn(own, wallet, "007")];
      await own.api("/credentials", { credential: TYPE, subject: amina(), key: "007" });
      await own.api("/status", { key: "007", action });
      expect((await signIn(own, wallet, "007")).answer).toEqual(NOTHING);
      for (const { access_token: token } of [early, (await exchange()).body])
        expect(await claimsWith(own, wallet, token)).toMatch(/^(invalid_token|credential_request_denied)$/);
    },
  );

  test("gets nothing when the record leaves between the sign-in and the credential", async () => {
    const own = await serviceWithLogin(login);
    const tokens = await tokensOf(own, wallet, "007");
    own.registry.write(PEOPLE.slice(1));
    expect(await claimsWith(own, wallet, tokens.access_token)).toBe("credential_request_denied");
  });

  test("is not someone whose registry can't be read", async () => {
    const own = await serviceWithLogin(login);
    rmSync(own.registry.source);
    expect((await signIn(own, wallet, "007")).answer.error).toBe("server_error");
    expect(own.logs.at(-1)).toMatchObject({ level: "error", code: "registry_unavailable" });
  });
});

describe("a pushed request", () => {
  test.each([
    [{ client_id: undefined }, "invalid_request"],
    [{ response_type: undefined }, "invalid_request"],
    [{ response_type: "token" }, "unsupported_response_type"],
    [{ response_mode: "form_post" }, "invalid_request"],
    [{ request_uri: "urn:other" }, "invalid_request"],
    [{ redirect_uri: undefined }, "invalid_request"],
    [{ redirect_uri: "http://wallet.example/back" }, "invalid_request"],
    [{ redirect_uri: "https://wallet.example/back#here" }, "invalid_request"],
    [{ redirect_uri: "https://wallet.example@evil.example/" }, "invalid_request"],
    [{ redirect_uri: "javascript:alert(1)" }, "invalid_request"],
    [{ redirect_uri: "app://back\r\nset-cookie: a=b" }, "invalid_request"],
    [{ code_challenge: undefined }, "invalid_request"],
    [{ code_challenge: "short" }, "invalid_request"],
    [{ code_challenge_method: "plain" }, "invalid_request"],
    [{ code_challenge_method: undefined }, "invalid_request"],
    [{ state: "s".repeat(2001) }, "invalid_request"],
    [{ state: "\u0001" }, "invalid_request"],
    [{ dpop_jkt: "a".repeat(43) }, "invalid_request"],
    [{ issuer_state: "made-up" }, "invalid_request"],
    [{ scope: undefined }, "invalid_scope"],
    [{ scope: "IdentityCredential" }, "invalid_scope"],
    [{ authorization_details: '[{"type":"openid_credential"}]' }, "invalid_authorization_details"],
    [{ resource: "https://other.example" }, "invalid_target"],
  ])("with %o is %s", async (fields, error) => {
    expect(errorOf(await push(service, wallet, fields))).toEqual([400, error]);
  });

  test("takes only a thumbprint as dpop_jkt, since anyone can have it stored", async () => {
    const fields = { dpop_jkt: "a".repeat(60_000) };
    expect(errorOf(await push(service, wallet, fields, { dpop: null }))).toEqual([400, "invalid_request"]);
  });

  test("takes its DPoP proof once", async () => {
    const faults = { dpop: { jti: "the same" } };
    expect((await push(service, wallet, {}, faults)).status).toBe(201);
    expect(errorOf(await push(service, wallet, {}, faults))).toEqual([400, "invalid_dpop_proof"]);
  });

  test("is the only way in, for its own client, in one browser, for 90 seconds", async () => {
    const own = await serviceWithLogin(login);
    const [{ authorize }, late] = [await push(own, wallet), await push(own, wallet)];
    const [browser, another] = [newBrowser(), newBrowser()];
    const unpushed = `/authorize?${new URLSearchParams({ client_id: CLIENT_ID, response_type: "code", redirect_uri: REDIRECT_URI })}`;
    const refusals = [
      await browser(own, unpushed),
      await browser(own, authorize.replace(CLIENT_ID, "another")),
    ];
    const first = await browser(own, authorize);
    expect([first.status, locationOf(await browser(own, authorize))]).toEqual([303, locationOf(first)]);
    refusals.push(await another(own, authorize));
    own.advance(90);
    refusals.push(await browser(own, late.authorize));
    for (const response of refusals) expect([response.status, locationOf(response)]).toEqual([400, null]);
    expect(await refusals[0].text()).toContain("start again");
  });
});

describe("the way back to the wallet", () => {
  const open = async (on, address, headers) =>
    newBrowser()(on, (await push(on, wallet, { redirect_uri: address })).authorize, headers);

  test.each([
    ["eudi-openid4ci://authorize", 303],
    ["http://127.0.0.1:8123/back", 303],
    ["https://wallet.example/back", 200],
    ["googlechrome://evil.example", 200],
    ["firefox://open-url?url=evil", 200],
    ["web+wallet://back", 200],
  ])("to %s starts with %i: a person confirms what could leave the device", async (address, status) => {
    expect((await open(service, address)).status).toBe(status);
  });

  test("is shown as text, in the browser's language, with a link to the login", async () => {
    const web = await (
      await open(service, "https://wallet.example/your-bank", { "accept-language": "de,fr-CA;q=0.8" })
    ).text();
    expect(web).toMatch(/lang="fr".*<code>wallet\.example<\/code>/s);
    expect(web).toContain(`href="${login.settings.issuer}/auth?`);
    expect(await (await open(service, 'app:back?"><script>')).text()).not.toContain("<script>");
    expect((await service.request("/login/style.css")).status).toBe(200);
  });

  test("must be listed once any is, and then needs no confirming", async () => {
    const listed = "https://wallet.example/back?app=a%20b";
    const own = await serviceWithLogin(login, { settings: { redirect_uris: [listed] } });
    for (const address of [REDIRECT_URI, `${listed}c`])
      expect(errorOf(await push(own, wallet, { redirect_uri: address }))).toEqual([400, "invalid_request"]);
    const browser = newBrowser();
    const atLogin = locationOf(
      await browser(own, (await push(own, wallet, { redirect_uri: listed })).authorize),
    );
    expect(locationOf(await browser(own, login.signIn(atLogin, "007")))).toContain(`${listed}&code=`);
  });
});

describe("the login's answer", () => {
  test("counts once, in the browser that began the sign-in, for 15 minutes", async () => {
    const own = await serviceWithLogin(login);
    const [browser, victim] = [newBrowser(), newBrowser()];
    const begin = async (by) => by(own, (await push(own, wallet)).authorize);
    const begun = await begin(browser);
    expect(begun.headers.get("set-cookie")).toMatch(/^__Host-.*; Path=\/; HttpOnly; Secure; SameSite=Lax$/);
    expect(begun.headers.get("access-control-allow-origin")).toBeNull();
    expect(answerIn(begun)).toMatchObject({ prompt: "login", max_age: "0" });

    const callback = login.signIn(locationOf(begun), "007");
    const slow = login.signIn(locationOf(await begin(victim)), "007");
    const statuses = [];
    for (const by of [victim, newBrowser(), browser, browser])
      statuses.push((await by(own, callback)).status);
    own.advance(900);
    expect([...statuses, (await victim(own, slow)).status]).toEqual([400, 400, 303, 400, 400]);
  });

  test.each([
    ["another issuer's name", { query: { iss: "https://other.example" } }],
    ["a code that it never gave", { query: { code: "made-up" } }],
    ["an ID token signed by another", { idTokenKey: strangersKey }],
    ["an ID token from another issuer", { idToken: { iss: "https://other.example" } }],
    ["an ID token for another client", { idToken: { aud: "another" } }],
    ["an ID token with another nonce", { idToken: { nonce: "another" } }],
    ["an ID token that has expired", { idToken: { exp: 1 } }],
    ["an earlier session", { idToken: { auth_time: 1 } }],
    ["no time of the sign-in", { idToken: { auth_time: undefined } }],
    ["userinfo signed by another", { userinfoKey: strangersKey }],
    ["userinfo about another subject", { userinfo: { sub: "another" } }],
    ["no identifier", { userinfo: { individual_id: undefined } }],
    ["a number as the identifier", { userinfo: { individual_id: 7 } }],
    ["a space around the identifier", { userinfo: { individual_id: "007 " } }],
    ["an identifier that it has not verified", { userinfo: { individual_id_verified: false } }],
  ])("with %s gives no code, and the log has the cause but no identifier", async (_name, loginFaults) => {
    const { answer } = await signIn(service, wallet, "007", { loginFaults });
    expect([answer.error, answer.code, answer.iss]).toEqual(["server_error", undefined, ISSUER]);
    const { level, code, cause } = service.logs.at(-1);
    expect([level, code, cause.includes("007")]).toEqual(["error", "login_failed", false]);
  });

  test("does not reach another's record by an identifier that Unicode would normalise into its key", async () => {
    const own = await serviceWithLogin(login, { registry: newRegistry(["K7,Amina,1988-03-15,active"]) });
    const withKelvinSign = "\u212a7";
    expect((await signIn(own, wallet, withKelvinSign)).answer).toMatchObject({ error: "server_error" });
    expect(await nameWith(own, await tokensOf(own, wallet, "K7"))).toBe("Amina");
  });

  test("that the person declined reaches the wallet as access_denied", async () => {
    expect(
      (await signIn(service, wallet, "007", { loginFaults: { query: { error: "access_denied" } } })).answer,
    ).toEqual(NOTHING);
  });

  test("must have a listed acr, and a verified e-mail address if that is the identifier", async () => {
    const registry = newRegistry(["amina@example.org,Amina,1988-03-15,active"]);
    const own = await serviceWithLogin(login, {
      registry,
      settings: { claim: "email", acr_values: ["high"] },
    });
    const good = { email: "amina@example.org", email_verified: true, acr: "high" };
    const errors = [];
    for (const change of [{}, { acr: "low" }, { acr: undefined }, { email_verified: undefined }])
      errors.push(
        (await signIn(own, wallet, "unused", { loginFaults: { idToken: { ...good, ...change } } })).answer
          .error,
      );
    expect(errors).toEqual([undefined, "server_error", "server_error", "server_error"]);
  });
});

describe("the service as the login's client", () => {
  test("shows its secret, or signs with its RSA key", async () => {
    const { privateKey, publicKey } = await generateKeyPair("RS256", { extractable: true });
    await signIn(await serviceWithLogin(login, { settings: { client_secret: "madeup" } }), wallet, "007");
    expect(login.tokenRequests.at(-1).authorization).toBe(`Basic ${btoa("claimsmith:madeup")}`);
    await signIn(
      await serviceWithLogin(login, { settings: { client_key: await exportJWK(privateKey) } }),
      wallet,
      "007",
    );
    expect((await jwtVerify(login.tokenRequests.at(-1).client_assertion, publicKey)).payload.sub).toBe(
      "claimsmith",
    );
  });

  test("starts while the login is unusable, and tells the wallet so", async () => {
    const own = await serviceWithLogin(await startLogin({ issuer: "https://other.example" }));
    const response = await newBrowser()(own, (await push(own, wallet)).authorize);
    expect([answerIn(response).error, own.logs.at(-1).code]).toEqual(["server_error", "login_failed"]);
  });

  test.each([
    [{ settings: { issuer: "http://id.example.gov" } }, "HTTPS"],
    [{ settings: { claim: undefined } }, "login.claim"],
    [{ settings: { client_secret: "" } }, "login.client_secret"],
    [{ settings: { client_secret: "a", client_key: { d: "b" } } }, "not both"],
    [{ settings: { client_key: { d: "b" } } }, "not a usable private key"],
    [{ settings: { scope: "profile" } }, "openid"],
    [{ settings: { clientId: "a" } }, "clientId"],
    [{ registries: undefined }, "registries"],
  ])("is refused with %j", async (options, words) => {
    await expect(serviceWithLogin(login, options)).rejects.toThrow(words);
  });
});

describe("an authorization code", () => {
  test.each([
    ["another verifier", { code_verifier: "v".repeat(43) }],
    ["no verifier", { code_verifier: undefined }],
    ["another redirect_uri", { redirect_uri: "org.example.other://back" }],
    ["another client", { client_id: "another" }],
    ["another DPoP key", { by: thief }],
    ["no DPoP key", { faults: { dpop: null } }],
  ])("with %s is refused, and stays good for its wallet, once", async (_name, changes) => {
    const { exchange } = await signIn(service, wallet, "007");
    expect(errorOf(await exchange(changes))).toEqual([400, "invalid_grant"]);
    expect((await exchange()).status).toBe(200);
    expect(errorOf(await exchange())).toEqual([400, "invalid_grant"]);
  });

  test("that is used again ends its own tokens, unless whoever uses it could not have redeemed it", async () => {
    const [{ exchange }, others] = [
      await signIn(service, wallet, "007"),
      await tokensOf(service, wallet, "007"),
    ];
    const tokens = (await exchange()).body;
    const proofs = { jwt: [await proofBy(service, await createKey())] };
    const statusesOf = async ({ access_token: access, refresh_token: refresh }, request) => [
      (await wallet.collect(service, access, request)).status,
      (await wallet.refresh(service, refresh)).status,
    ];
    await exchange({ code_verifier: "v".repeat(43) });
    expect(await statusesOf(tokens, { proofs })).toEqual([200, 200]);
    expect(errorOf(await exchange())).toEqual([400, "invalid_grant"]);
    expect(await statusesOf(tokens, { proofs })).toEqual([401, 400]);
    expect(await statusesOf(others)).toEqual([200, 200]);
  });

  test("gives a token whose key proofs name its own client, or none", async () => {
    const { access_token: token } = await tokensOf(service, wallet, "007");
    const collectAs = async (iss, as = token) =>
      errorOf(
        await wallet.collect(service, as, {
          proofs: { jwt: [await proofBy(service, await createKey(), { iss })] },
        }),
      );
    for (const iss of ["another", 7]) expect(await collectAs(iss)).toEqual([400, "invalid_proof"]);
    expect(await collectAs("another", token.split(".")[0])).toEqual([401, "invalid_token"]);
    for (const iss of [CLIENT_ID, undefined]) expect(await collectAs(iss)).toEqual([200, undefined]);
  });

  test("may be bound by dpop_jkt alone, and lasts a minute", async () => {
    const own = await serviceWithLogin(login);
    const fields = { dpop_jkt: await calculateJwkThumbprint(wallet.dpopKey) };
    const { exchange } = await signIn(own, wallet, "007", { fields, pushFaults: { dpop: null } });
    expect(errorOf(await exchange({ by: thief }))).toEqual([400, "invalid_grant"]);
    const late = await signIn(own, wallet, "007");
    own.advance(59);
    expect((await exchange()).status).toBe(200);
    own.advance(1);
    expect(errorOf(await late.exchange())).toEqual([400, "invalid_grant"]);
  });

  test("and its refresh token are bound to the attested wallet that pushed the request", async () => {
    const provider = await newProvider();
    const own = await serviceWithLogin(login, { walletAttestation: provider.roots });
    const attested = await newWallet({ provider });
    const twin = await newWallet({ provider, dpopKey: attested.dpopKey });
    expect(errorOf(await push(own, wallet))).toEqual([401, "invalid_client"]);
    const { exchange } = await signIn(own, attested, "007");
    expect(errorOf(await exchange({ by: twin }))).toEqual([400, "invalid_grant"]);
    const token = (await exchange()).body.refresh_token;
    expect([(await twin.refresh(own, token)).status, (await attested.refresh(own, token)).status]).toEqual([
      400, 200,
    ]);
  });
});

describe("an offer", () => {
  const offer = async (on, body) => (await on.api("/offers", { credential: TYPE, ...body })).body;
  const stateOf = async (on, body) =>
    (await readOffer(on, (await offer(on, { sign_in: true, ...body })).offer_uri)).grants.authorization_code
      .issuer_state;

  test("to sign in is bound to its record, and gives nothing to whoever holds it", async () => {
    const fields = { issuer_state: await stateOf(service, { key: "007" }) };
    expect((await signIn(service, wallet, "008", { fields })).answer).toEqual(NOTHING);
    expect(await nameWith(service, await tokensOf(service, wallet, "007", { fields }))).toBe("Amina");
    expect(errorOf(await wallet.redeem(service, fields.issuer_state))).toEqual([400, "invalid_grant"]);
  });

  test("to sign in expires, unless it is for anyone", async () => {
    const own = await serviceWithLogin(login);
    const fields = { issuer_state: await stateOf(own, { key: "007", expires_in: 10 }) };
    own.advance(10);
    expect(errorOf(await push(own, wallet, fields))).toEqual([400, "invalid_request"]);
    const forAnyone = await offer(own, { sign_in: true });
    expect([forAnyone.expires_at, (await readOffer(own, forAnyone.offer_uri)).grants]).toEqual([
      undefined,
      { authorization_code: {} },
    ]);
  });

  test("with a key and no subject is of the registry's record", async () => {
    const { credential } = await receive(
      service,
      await codeOf(service, (await offer(service, { key: "008" })).offer_uri),
    );
    const { claims } = (await service.api("/verify", { presentation: credential, key_binding: false })).body;
    expect(claims.given_name).toBe("Moussa");
  });

  test.each([
    [{}, 400, "invalid_body"],
    [{ key: "unknown" }, 404, "unknown_key"],
    [{ key: "unknown", sign_in: true }, 404, "unknown_key"],
    [{ key: "009" }, 422, "invalid_record"],
    [{ key: "007", system: "example" }, 400, "invalid_body"],
    [{ key: "007", sign_in: true, tx_code: true }, 400, "invalid_body"],
    [{ key: "007", sign_in: true, subject: amina() }, 400, "invalid_body"],
    [{ key: "007", credential: "IdentityCredential" }, 400, "invalid_argument"],
    [{ sign_in: true, credential: "IdentityCredential" }, 400, "invalid_argument"],
  ])("with %j is refused", async (body, status, code) => {
    expect(await offer(service, body)).toMatchObject({ status, code });
  });
});

test("every secret of a sign-in holds 128 random bits", async () => {
  const flows = await sample(async () => {
    const { body, authorize, verifier } = await push(service, wallet, {}, { dpop: null });
    const browser = newBrowser();
    const begun = await browser(service, authorize);
    const { code } = answerIn(await browser(service, login.signIn(locationOf(begun), "007")));
    const form = {
      grant_type: "authorization_code",
      code,
      redirect_uri: REDIRECT_URI,
      code_verifier: verifier,
    };
    const tokens = (await wallet.post(service, "/token", form)).body;
    const { state, nonce } = answerIn(begun);
    const cookie = /=([\w-]+)/.exec(begun.headers.get("set-cookie"))[1];
    const toLogin = [state, nonce, login.tokenRequests.at(-1).code_verifier];
    return [
      body.request_uri.split(":").at(-1),
      cookie,
      code,
      tokens.access_token,
      tokens.refresh_token,
      ...toLogin,
    ];
  });
  for (const place of flows[0].keys()) expectStrength(flows.map((secrets) => secrets[place]));
});

onBothStores("two copies of the service", (newStore) => {
  test("never give one person another's credential, however their steps are mixed", async () => {
    const people = Array.from({ length: 6 }, (_, index) => `p${index}`);
    const registry = newRegistry(people.map((id) => `${id},Name-${id},1990-01-01,active`));
    const options = { store: await newStore(), key: await createKey(), registry };
    const copies = [await serviceWithLogin(login, options), await serviceWithLogin(login, options)];
    const at = (step) => copies[step % 2];
    const flows = await Promise.all(
      people.map(async (id, index) => {
        const [own, browser] = [await newWallet(), newBrowser()];
        const { authorize, verifier } = await push(at(index), own);
        const callback = login.signIn(locationOf(await browser(at(index + 1), authorize)), id);
        return { own, browser, verifier, callback };
      }),
    );
    const neighbourOf = (index) => flows[(index + 1) % flows.length];
    const names = await Promise.all(
      flows.map(async ({ own, browser, verifier, callback }, index) => {
        expect((await neighbourOf(index).browser(at(index), callback)).status).toBe(400);
        const { code } = answerIn(await browser(at(index), callback));
        const form = { grant_type: "authorization_code", code, redirect_uri: REDIRECT_URI };
        const stolen = { ...form, code_verifier: neighbourOf(index).verifier };
        expect(errorOf(await neighbourOf(index).own.post(at(index), "/token", stolen))[1]).toBe(
          "invalid_grant",
        );

        const tokens = (await own.post(at(index + 1), "/token", { ...form, code_verifier: verifier })).body;
        expect(await claimsWith(at(index), neighbourOf(index).own, tokens.access_token)).toBe(
          "invalid_token",
        );
        const renewed = (await own.refresh(at(index + 1), tokens.refresh_token)).body;
        return Promise.all(
          [tokens, renewed].map(
            async ({ access_token: token }) => (await claimsWith(at(index), own, token)).given_name,
          ),
        );
      }),
    );
    expect(names).toEqual(people.map((id) => [`Name-${id}`, `Name-${id}`]));
  });

  test("give tokens once for a code that both get at the same time, and then end them", async () => {
    const options = { store: await newStore(), key: await createKey() };
    const copies = [await serviceWithLogin(login, options), await serviceWithLogin(login, options)];
    const { exchange } = await signIn(copies[0], wallet, "007");
    const raced = await Promise.all(copies.map((at) => exchange({ at })));
    expect(raced.map(({ status }) => status).sort()).toEqual([200, 400]);
    const tokens = raced.find(({ status }) => status === 200).body;
    expect(await claimsWith(copies[1], wallet, tokens.access_token)).toBe("invalid_token");
  });

  test("do not take another person's answer from the login under one's own state", async () => {
    const own = await serviceWithLogin(login, { store: await newStore() });
    const [mine, theirs] = [newBrowser(), newBrowser()];
    const begin = async (browser, id) =>
      new URL(login.signIn(locationOf(await browser(own, (await push(own, wallet)).authorize)), id));
    const [callback, stolen] = [await begin(mine, "008"), await begin(theirs, "007")];
    callback.searchParams.set("code", stolen.searchParams.get("code"));
    expect(answerIn(await mine(own, callback.href)).error).toBe("server_error");
  });
});
