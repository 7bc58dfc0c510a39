/** A wallet that can be made to get each step wrong. */
import { CompactEncrypt, decodeJwt, importJWK, SignJWT } from "jose";
import { createKey, present, publicKeyOf } from "../../src/index.ts";
import { amina } from "../support/issuing.ts";
import { answerOf } from "../support/server.ts";

export const GRANT = "urn:ietf:params:oauth:grant-type:pre-authorized_code";
export const TYPE = "EnrollmentCredential";

export const postForm = async (service, address, fields) =>
  answerOf(await service.request(address, { method: "POST", body: new URLSearchParams(fields) }));

export async function readOffer(service, link) {
  const { searchParams } = new URL(link);
  const reference = searchParams.get("credential_offer_uri");
  return reference
    ? (await service.request(reference)).json()
    : JSON.parse(searchParams.get("credential_offer"));
}

export const codeOf = async (service, link) =>
  (await readOffer(service, link)).grants[GRANT]["pre-authorized_code"];

export async function newOffer(service, changes = {}) {
  const { body } = await service.api("/offers", { credential: TYPE, subject: amina(), ...changes });
  return { ...body, code: await codeOf(service, body.offer_uri) };
}

export const redeem = (service, code, pin = "") =>
  postForm(service, "/token", { grant_type: GRANT, "pre-authorized_code": code, tx_code: pin });

export const tokenFor = async (service, changes) =>
  (await redeem(service, (await newOffer(service, changes)).code)).body.access_token;

export const newNonce = async (service) =>
  (await (await service.request("/nonce", { method: "POST" })).json()).c_nonce;

export async function proofBy(service, key, { header, ...claims } = {}) {
  const iat = Math.floor(service.now().getTime() / 1000);
  return new SignJWT({ aud: service.settings.url, iat, nonce: await newNonce(service), ...claims })
    .setProtectedHeader({ alg: key.alg, typ: "openid4vci-proof+jwt", jwk: publicKeyOf(key), ...header })
    .sign(await importJWK(key));
}

export async function collect(service, token, proofs, changes = {}) {
  const response = await service.request("/credential", {
    method: "POST",
    headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
    body: JSON.stringify({ credential_configuration_id: TYPE, proofs: { jwt: proofs }, ...changes }),
  });
  return answerOf(response);
}

/** Goes from a code to a credential and its key. */
export async function receive(service, code, { pin, type = TYPE } = {}) {
  const key = await createKey();
  const token = (await redeem(service, code, pin)).body.access_token;
  const { body } = await collect(service, token, [await proofBy(service, key)], {
    credential_configuration_id: type,
  });
  return { key, credential: body.credentials[0].credential };
}

/** Makes a request, and reads its link as a wallet does. */
export async function newRequest(service, body) {
  const { id, request_uri: link } = (await service.api("/requests", body)).body;
  const fields = Object.fromEntries(new URL(link).searchParams);
  const requestObject = fields.request_uri && (await (await service.request(fields.request_uri)).text());
  const parameters = requestObject
    ? decodeJwt(requestObject)
    : {
        ...fields,
        dcql_query: JSON.parse(fields.dcql_query),
        client_metadata: JSON.parse(fields.client_metadata),
      };
  return {
    id,
    link,
    requestObject,
    ...parameters,
    outcome: async () => (await service.api(`/requests/${id}`)).body,
  };
}

export const presentTo = (service, request, { credential, key }, disclose = []) =>
  present(credential, {
    disclose,
    keyBinding: { key, audience: request.client_id, nonce: request.nonce },
    now: service.now,
  });

export async function encryptTo(request, parameters, enc = "A128GCM") {
  const [jwk] = request.client_metadata.jwks.keys;
  return new CompactEncrypt(Buffer.from(JSON.stringify(parameters)))
    .setProtectedHeader({ alg: jwk.alg, kid: jwk.kid, enc })
    .encrypt(await importJWK(jwk));
}

export async function answer(service, request, vpToken) {
  const { state, response_uri: address, response_mode: mode } = request;
  if (mode === "direct_post") return postForm(service, address, { state, vp_token: JSON.stringify(vpToken) });
  return postForm(service, address, { response: await encryptTo(request, { state, vp_token: vpToken }) });
}
