/** Who the service says it is when it asks a wallet for a presentation (OpenID4VP 1.0, 5.9). */
import { hash, X509Certificate } from "node:crypto";
import { signJwt } from "../../crypto/jws.ts";
import type { SigningKey } from "../../crypto/signing-key.ts";
import { ClaimsmithError } from "../../errors.ts";
import { checkCertifiedAt, createIdentity, type Identity } from "../../issuer/identity.ts";
import type { JsonObject } from "../../json.ts";
import type { ClientIdPrefix, ResponseMode } from "./modes.ts";
import type { VerifierInfo } from "./verifier-info.ts";

export interface ClientOptions {
  /** Signs requests for presentations. Default: the issuer's key and certificate. */
  readonly requestSigner?: { readonly key: SigningKey; readonly certificate: string };
  /** Default: `x509_hash` with a `requestSigner`, and otherwise `redirect_uri`. */
  readonly clientIdPrefix?: ClientIdPrefix;
  /** Default: `direct_post`. */
  readonly responseMode?: ResponseMode;
  /** Goes into every request that has no `verifier_info` of its own. */
  readonly verifierInfo?: VerifierInfo[];
}

export interface Client {
  readonly defaultResponseMode: ResponseMode;
  /** No request may then be weaker than the defaults. */
  readonly isHaip: boolean;
  readonly defaultVerifierInfo?: VerifierInfo[];
  readonly defaultPrefix: ClientIdPrefix;
  /** Throws when the prefix needs a certificate that the service does not have. */
  idFor(prefix: ClientIdPrefix, responseUri: string): string;
  /** Makes a request object, with the certificate chain in its header. */
  sign(parameters: JsonObject, iat: number, exp: number): Promise<string>;
}

export async function requestSignerOf(
  { requestSigner }: ClientOptions,
  issuer: Identity | undefined,
  url: string,
): Promise<Identity | undefined> {
  return requestSigner ? createIdentity({ ...requestSigner, id: url }) : issuer;
}

const noCertificate = (prefix: string): ClaimsmithError =>
  new ClaimsmithError(
    "invalid_argument",
    `${prefix} signs requests, and the service has no certificate. Give it one with --request-certificate.`,
  );

export function openClient(
  options: ClientOptions & { readonly profile?: string },
  identity: Identity | undefined,
  url: string,
): Client {
  const x5c = Array.isArray(identity?.keyHeader.x5c) ? identity.keyHeader.x5c : [];
  const leaf = typeof x5c[0] === "string" ? new X509Certificate(Buffer.from(x5c[0], "base64")) : undefined;
  const { hostname } = new URL(url);

  const client: Client = {
    defaultResponseMode: options.responseMode ?? "direct_post",
    isHaip: options.profile === "haip",
    defaultVerifierInfo: options.verifierInfo,
    defaultPrefix: options.clientIdPrefix ?? (options.requestSigner ? "x509_hash" : "redirect_uri"),
    idFor(prefix, responseUri) {
      if (prefix === "redirect_uri") return `${prefix}:${responseUri}`;
      if (leaf === undefined) throw noCertificate(prefix);
      if (prefix === "x509_hash") return `${prefix}:${hash("sha256", leaf.raw, "base64url")}`;
      if (leaf.checkHost(hostname, { subject: "never", wildcards: false })) return `${prefix}:${hostname}`;
      throw new ClaimsmithError(
        "invalid_argument",
        `${prefix} needs a certificate with the DNS name ${hostname}.`,
      );
    },
    sign(parameters, iat, exp) {
      if (identity === undefined) throw noCertificate("This prefix");
      checkCertifiedAt(identity, iat);
      const payload = { ...parameters, aud: "https://self-issued.me/v2", iat, exp };
      return signJwt(identity.signer, { typ: "oauth-authz-req+jwt", x5c }, payload);
    },
  };
  // A default that can't work is refused now, not at the first request.
  client.idFor(client.defaultPrefix, url);
  return client;
}
