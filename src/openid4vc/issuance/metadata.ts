/** What a wallet reads to learn how to get credentials, and how to show them (OpenID4VCI 1.0, 12). */

import { ALGORITHMS } from "../../crypto/algorithms.ts";
import type { JsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { wording } from "../../vocab/generate/members.ts";
import { placedMembers } from "../../vocab/layout.ts";
import type { CredentialType, Entry } from "../../vocab/types.ts";
import type { IssuanceContext, ServiceContext } from "../context.ts";
import type { WalletRules } from "../wallet-checks/rules.ts";
import { grantTypesOf } from "./token-endpoint.ts";
import { DETAILS_TYPE, scopeOf } from "./wanted-types.ts";

function namesOf({ id, label }: Entry, languages: readonly string[]): { name: string; locale: string }[] {
  return languages.map((locale) => ({ name: wording(label, [locale, ...languages]) || id, locale }));
}

function describeClaims({ layout }: CredentialType, languages: readonly string[]): JsonObject[] {
  return placedMembers(layout).flatMap(({ member: { claim }, pointer, isMandatory }) =>
    claim ? { path: [...pointer], mandatory: isMandatory, display: namesOf(claim.property, languages) } : [],
  );
}

function proofTypesOf({ keyAttestation }: WalletRules): JsonObject {
  const proof = { proof_signing_alg_values_supported: [...ALGORITHMS] };
  if (keyAttestation === undefined) return { jwt: proof };
  const attested = { ...proof, key_attestations_required: keyAttestation.levels };
  return { jwt: attested, attestation: attested };
}

function configurationOf(
  type: CredentialType,
  { model, identity, walletRules }: IssuanceContext,
): JsonObject {
  const { languages } = model.contents.meta;
  return {
    format: "dc+sd-jwt",
    vct: type.vct,
    scope: scopeOf(type.key),
    credential_signing_alg_values_supported: [identity.signer.alg],
    // A proof may name its key by a DID, but `cnf` always has a JWK. Credo, told of DIDs, would expect one there.
    cryptographic_binding_methods_supported: ["jwk"],
    proof_types_supported: proofTypesOf(walletRules),
    credential_metadata: {
      display: namesOf(type, languages).map((display) => {
        const description = type.definition[display.locale]?.trim();
        return { ...display, ...(description && { description }) };
      }),
      claims: describeClaims(type, languages),
    },
  };
}

/** The project's `name`, in that language if it has it. With none, the model's name stands in. */
export function issuerNameIn({ name: given, model }: ServiceContext, language: string): string {
  const { meta } = model.contents;
  const name = given ?? meta.name;
  return typeof name === "string"
    ? name
    : wording(name, [language, ...meta.languages, ...Object.keys(name)]) || meta.name;
}

export function credentialIssuerMetadata(context: IssuanceContext): JsonObject {
  const { url } = context;
  const { meta, credentials } = context.model.contents;
  return {
    credential_issuer: url,
    credential_endpoint: `${url}/credential`,
    nonce_endpoint: `${url}/nonce`,
    batch_credential_issuance: { batch_size: LIMITS.batchSize },
    display: meta.languages.map((locale) => ({ name: issuerNameIn(context, locale), locale })),
    credential_configurations_supported: Object.fromEntries(
      [...credentials].map(([key, type]) => [key, configurationOf(type, context)]),
    ),
  };
}

/** RFC 8414. */
export function authorizationServerMetadata(context: IssuanceContext): JsonObject {
  const { url, login, records, walletRules } = context;
  const isAttested = walletRules.walletAttesters !== undefined;
  return {
    issuer: url,
    token_endpoint: `${url}/token`,
    response_types_supported: login === undefined ? [] : ["code"],
    grant_types_supported: [...grantTypesOf(context).keys()],
    authorization_details_types_supported: [DETAILS_TYPE],
    dpop_signing_alg_values_supported: [...ALGORITHMS],
    token_endpoint_auth_methods_supported: [isAttested ? "attest_jwt_client_auth" : "none"],
    "pre-authorized_grant_anonymous_access_supported": !isAttested,
    ...(isAttested && {
      client_attestation_signing_alg_values_supported: [...ALGORITHMS],
      client_attestation_pop_signing_alg_values_supported: [...ALGORITHMS],
    }),
    ...(login && {
      authorization_endpoint: `${url}/authorize`,
      pushed_authorization_request_endpoint: `${url}/par`,
      require_pushed_authorization_requests: true,
      response_modes_supported: ["query"],
      code_challenge_methods_supported: ["S256"],
      authorization_response_iss_parameter_supported: true,
      scopes_supported: records.types.map(({ key }) => scopeOf(key)),
    }),
  };
}
