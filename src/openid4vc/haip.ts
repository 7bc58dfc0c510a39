/** The High Assurance Interoperability Profile 1.0: the options that it fixes, and what it needs besides. */
import { X509Certificate } from "node:crypto";
import { ClaimsmithError } from "../errors.ts";
import type { Identity } from "../issuer/identity.ts";
import type { IssuanceContext } from "./context.ts";
import { isSecureAddress } from "./secure-address.ts";

export const HAIP_OPTIONS = {
  requireDpop: true,
  responseMode: "direct_post.jwt",
  clientIdPrefix: "x509_hash",
} as const;

type FixedOptions = { readonly [Name in keyof typeof HAIP_OPTIONS]?: unknown };

/** Sections 5, 6.1.1 and 7: what is signed carries a certificate from an authority, and every wallet can check ES256. */
function signerGaps(identity: Identity | undefined, what: string, flag: string): string[] {
  const x5c = identity?.keyHeader.x5c;
  const [first] = Array.isArray(x5c) ? x5c : [];
  const leaf = typeof first === "string" ? new X509Certificate(Buffer.from(first, "base64")) : undefined;
  const isCertified = leaf !== undefined && !leaf.verify(leaf.publicKey);
  return [
    ...(isCertified ? [] : [`a certificate for ${what} that is not self-signed (${flag})`]),
    ...(identity === undefined || identity.signer.alg === "ES256" ? [] : [`an ES256 key for ${what}`]),
  ];
}

type IssuingSide = Pick<IssuanceContext, "identity" | "walletRules">;

function issuerGaps({ identity, walletRules }: IssuingSide, hasLogin: boolean): string[] {
  return [
    ...signerGaps(identity, "the issuer", "--certificate"),
    ...(hasLogin ? [] : ['a login for the authorization code flow ("login:" and "registries:")']),
    ...(walletRules.walletAttesters === undefined
      ? ["the roots of wallet providers (--wallet-attestation)"]
      : []),
  ];
}

/** Throws one error that lists all that is missing. `given` are the options before the profile fixed any. */
export function checkHaip(
  given: FixedOptions & { readonly login?: unknown },
  url: string,
  requestSigner: Identity | undefined,
  issuing?: IssuingSide,
): void {
  const contrary = Object.entries(HAIP_OPTIONS).filter(
    ([name, value]) => (given[name as keyof FixedOptions] ?? value) !== value,
  );
  const gaps = [
    ...(isSecureAddress(url) ? [] : ["an HTTPS address (--url)"]),
    ...(issuing === undefined ? [] : issuerGaps(issuing, given.login !== undefined)),
    ...(issuing && requestSigner === issuing.identity
      ? []
      : signerGaps(requestSigner, "requests", "--request-certificate")),
    ...contrary.map(([name, value]) => `${name} left out, or set to ${value}`),
  ];
  if (gaps.length === 0) return;
  throw new ClaimsmithError(
    "invalid_argument",
    ["The profile haip needs:", ...gaps.map((gap) => `- ${gap}`)].join("\n"),
  );
}
