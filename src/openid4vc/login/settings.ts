import { z } from "zod";
import type { Jwk } from "../../crypto/keys.ts";
import { isSecureAddress } from "../secure-address.ts";
import { isWalletAddress } from "./wallet-address.ts";

/**
 * An OpenID Connect provider, and how the service proves itself there.
 *
 * @example
 * const provider: ProviderOptions = { issuer: "https://id.example.gov", client_id: "claimsmith", client_secret };
 */
export interface ProviderOptions {
  readonly issuer: string;
  readonly client_id: string;
  readonly client_secret?: string;
  /** In place of a secret: a private key for `private_key_jwt`, as a JWK. It may be an RSA key. */
  readonly client_key?: Jwk;
  /** Default: `openid`. */
  readonly scope?: string;
  /** The person must sign in at one of these levels. */
  readonly acr_values?: readonly string[];
}

/**
 * The OpenID Connect provider at which people sign in. Register `<url>/login/callback` there as the redirect URI.
 *
 * @example
 * const login: LoginOptions = { issuer: "https://id.example.gov", client_id: "claimsmith", claim: "individual_id" };
 */
export interface LoginOptions extends ProviderOptions {
  /** The claim, in the ID token or in userinfo, whose value is the person's record key. */
  readonly claim: string;
  /** The only addresses that wallets may be sent back to. Default: any, but a person must confirm a web address. */
  readonly redirect_uris?: readonly string[];
}

const text = z.string().min(1);

export const PROVIDER_SHAPES = {
  issuer: z.string().refine((address) => isSecureAddress(address) && !/[?#]|\/\.well-known\//.test(address), {
    error: "must be the provider's issuer, an HTTPS address with no query",
  }),
  client_id: text,
  client_secret: text.optional(),
  client_key: z.looseObject({ d: z.string("must be a private key") }).optional(),
  scope: z
    .string()
    .regex(/(^| )openid( |$)/, 'must include "openid"')
    .optional(),
  acr_values: z.array(z.string().regex(/^\S+$/, "must be one value, with no space")).min(1).optional(),
};

export const ONE_CLIENT_CREDENTIAL = z.refine<{ client_secret?: unknown; client_key?: unknown }>(
  (login) => login.client_secret === undefined || login.client_key === undefined,
  { error: 'takes "client_secret" or "client_key", not both' },
);

export const loginSchema = z
  .strictObject({
    ...PROVIDER_SHAPES,
    claim: text,
    redirect_uris: z
      .array(z.string().refine(isWalletAddress, "must be an HTTPS address or an app's, with no fragment"))
      .min(1)
      .optional(),
  })
  .check(ONE_CLIENT_CREDENTIAL);
