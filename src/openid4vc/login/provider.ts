/** The service as an OpenID Connect client of a login, the country's or the staff's. `openid-client` checks what the login sends. */
import { importJWK } from "jose";
import * as oidc from "openid-client";
import { CLOCK_SKEW_SECONDS } from "../../clock.ts";
import { randomText } from "../../crypto/random.ts";
import { ClaimsmithError } from "../../errors.ts";
import { isJsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import type { LoginOptions } from "./settings.ts";

/** What ties the login's answer to one sign-in. */
export interface SignIn {
  readonly state: string;
  readonly nonce: string;
  readonly codeVerifier: string;
  /** By this machine's clock, in seconds since 1970. */
  readonly startedAt: number;
}

export const newSignIn = (state: string): SignIn => ({
  state,
  nonce: randomText(24),
  codeVerifier: randomText(32),
  startedAt: Date.now() / 1000,
});

export interface Person {
  readonly identifier: string;
  readonly groups: readonly string[];
}

type Claims = Readonly<Record<string, unknown>>;

/** The whole name is tried first, since some providers name a claim by a URL, dots and all. */
function claimAt(claims: unknown, path: string): unknown {
  if (!isJsonObject(claims)) return undefined;
  if (Object.hasOwn(claims, path)) return claims[path];
  const step = Object.keys(claims).find((name) => path.startsWith(`${name}.`));
  return step === undefined ? undefined : claimAt(claims[step], path.slice(step.length + 1));
}

const ALGORITHM_BY_KEY: Readonly<Record<string, string>> = {
  RSA: "RS256",
  "P-256": "ES256",
  "P-384": "ES384",
  Ed25519: "Ed25519",
};
/** Anyone can type these into an account, so they count only once the login has verified them. */
const SELF_ASSERTED = ["email", "phone_number"];
const METADATA_MILLISECONDS = 60 * 60 * 1000;

const failure = (cause: string): ClaimsmithError =>
  new ClaimsmithError("login_failed", `The login ${cause}.`);

/** By its kind alone, since the library's errors carry the tokens and claims that they are about. */
function failureOf(step: string, error: unknown): ClaimsmithError {
  if (error instanceof ClaimsmithError) return error;
  const { error: name, code } = Object(error);
  const kind = [name, code].find((text) => typeof text === "string" && /^\w{1,60}$/.test(text));
  return failure(`failed at ${step} (${kind ?? "no answer"})`);
}

async function keyAuthentication(jwk: NonNullable<LoginOptions["client_key"]>): Promise<oidc.ClientAuth> {
  const key = await importJWK(jwk, jwk.alg ?? ALGORITHM_BY_KEY[jwk.crv ?? jwk.kty ?? ""]).catch(
    () => undefined,
  );
  if (key === undefined || key instanceof Uint8Array)
    throw new ClaimsmithError("invalid_argument", "The login's client_key is not a usable private key.");
  return oidc.PrivateKeyJwt({ key, kid: jwk.kid });
}

/** Basic is what OpenID Connect assumes, unless the provider lists only the other way. */
function secretAuthentication(secret: string): oidc.ClientAuth {
  return (server, ...request) => {
    const hasBasic = server.token_endpoint_auth_methods_supported?.includes("client_secret_basic") ?? true;
    return (hasBasic ? oidc.ClientSecretBasic : oidc.ClientSecretPost)(secret)(server, ...request);
  };
}

export class LoginProvider {
  readonly options: LoginOptions;
  readonly #callback: string;
  readonly #authentication: oidc.ClientAuth;
  #discovered: { readonly configuration: oidc.Configuration; readonly at: number } | undefined;

  /** Does not reach the login, so that the service starts while that is down. */
  static async open(options: LoginOptions, callback: string): Promise<LoginProvider> {
    const { client_key: key, client_secret: secret } = options;
    const bySecret = secret === undefined ? oidc.None() : secretAuthentication(secret);
    return new LoginProvider(options, callback, key === undefined ? bySecret : await keyAuthentication(key));
  }

  private constructor(options: LoginOptions, callback: string, authentication: oidc.ClientAuth) {
    this.options = options;
    this.#callback = callback;
    this.#authentication = authentication;
  }

  /** Where to send the person's browser. */
  async addressFor({ state, nonce, codeVerifier }: SignIn): Promise<string> {
    const { scope = "openid", claim, acr_values: levels } = this.options;
    const parameters = {
      redirect_uri: this.#callback,
      scope,
      state,
      nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(codeVerifier),
      code_challenge_method: "S256",
      // On a shared phone or desk, the next person would otherwise be taken for the last.
      prompt: "login",
      // This obliges the login to say when the person signed in (OpenID Connect Core 1.0, 3.1.2.1).
      max_age: "0",
      ...(levels && { acr_values: levels.join(" ") }),
      ...(claim !== "sub" && { claims: JSON.stringify({ userinfo: { [claim]: { essential: true } } }) }),
    };
    try {
      const login = await this.#configuration();
      const mustPush = login.serverMetadata().require_pushed_authorization_requests === true;
      return (
        await (mustPush ? oidc.buildAuthorizationUrlWithPAR : oidc.buildAuthorizationUrl)(login, parameters)
      ).href;
    } catch (error) {
      throw failureOf("the start of a sign-in", error);
    }
  }

  /** Who signed in, from the query that the browser came back with. Nothing if the person declined. */
  async identify(query: URLSearchParams, signIn: SignIn, groupsClaim?: string): Promise<Person | undefined> {
    try {
      const login = await this.#configuration();
      const tokens = await oidc.authorizationCodeGrant(login, new URL(`${this.#callback}?${query}`), {
        expectedState: signIn.state,
        expectedNonce: signIn.nonce,
        pkceCodeVerifier: signIn.codeVerifier,
      });
      const idToken = this.#checked(tokens.claims(), signIn);
      let userinfo: Claims | undefined;
      const claimsWith = async (name: string): Promise<Claims> => {
        if (claimAt(idToken, name) !== undefined || !login.serverMetadata().userinfo_endpoint) return idToken;
        userinfo ??= await oidc.fetchUserInfo(login, tokens.access_token, idToken.sub);
        return userinfo;
      };
      const identifier = this.#identifierIn(await claimsWith(this.options.claim));
      const groups = groupsClaim === undefined ? [] : [claimAt(await claimsWith(groupsClaim), groupsClaim)];
      return { identifier, groups: groups.flat().filter((group) => typeof group === "string") };
    } catch (error) {
      if (error instanceof oidc.AuthorizationResponseError && error.error === "access_denied")
        return undefined;
      throw failureOf("the end of a sign-in", error);
    }
  }

  /** What was asked for went through the browser, where it could be taken out. */
  #checked(idToken: oidc.IDToken | undefined, { startedAt }: SignIn): oidc.IDToken {
    if (idToken === undefined) throw failure("gave no ID token");
    if (this.options.acr_values?.some((level) => level === idToken.acr) === false)
      throw failure('signed the person in at a level ("acr") that is not among acr_values');
    if (idToken.auth_time === undefined)
      throw failure('did not say when the person signed in ("auth_time"), so the session may be another\'s');
    if (idToken.auth_time < startedAt - CLOCK_SKEW_SECONDS)
      throw failure("reused an earlier session, though a new sign-in was asked for");
    return idToken;
  }

  /** A number may have lost its leading zeros, and trimming or normalising could make one person's identifier another's. */
  #identifierIn(claims: Claims): string {
    const { claim } = this.options;
    const value = claims[claim];
    if (typeof value !== "string" || value === "" || value !== value.trim() || value.includes("\0"))
      throw failure(`gave no "${claim}" as text with no space around it. Check the claim and scope settings`);
    if (value !== value.normalize("NFC"))
      throw failure(`gave a "${claim}" that is not in Unicode's form NFC`);
    if ((claims[`${claim}_verified`] ?? !SELF_ASSERTED.includes(claim)) !== true)
      throw failure(`has not verified this person's "${claim}"`);
    return value;
  }

  async #configuration(): Promise<oidc.Configuration> {
    const kept = this.#discovered;
    if (kept !== undefined && performance.now() - kept.at < METADATA_MILLISECONDS) return kept.configuration;
    const { issuer, client_id: clientId } = this.options;
    // The settings allow plain HTTP only within one machine.
    const plainHttp = issuer.startsWith("http:") ? [oidc.allowInsecureRequests] : [];
    const configuration = await oidc.discovery(new URL(issuer), clientId, undefined, this.#authentication, {
      // The second also checks the signatures of the ID token and of signed userinfo.
      execute: [...plainHttp, oidc.enableNonRepudiationChecks],
      timeout: LIMITS.fetchSeconds,
    });
    this.#discovered = { configuration, at: performance.now() };
    return configuration;
  }
}
