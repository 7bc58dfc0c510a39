import { isKeyDid, keyFragmentOf, keyOfDid } from "../crypto/did-key.ts";
import { didWebDocumentUrl } from "../crypto/did-web.ts";
import { isSameKey } from "../crypto/keys.ts";
import { type Signer, toSigner } from "../crypto/signer.ts";
import { resolveKey, type SigningKey } from "../crypto/signing-key.ts";
import { ClaimsmithError } from "../errors.ts";
import type { JsonObject } from "../json.ts";

/** Who signs, and with what. */
export interface Identity {
  readonly id: string;
  readonly signer: Signer;
  /** The header members that lead a verifier to the key. */
  readonly keyHeader: JsonObject;
  /** When every certificate of the chain is valid, in seconds since 1970. */
  readonly certified?: { readonly from: number; readonly until: number };
  /** What a verifier would hold against its certificate chain. */
  readonly warnings: readonly string[];
}

export interface IdentityOptions {
  readonly id: string;
  readonly key: SigningKey;
  /** A certificate chain for the key in PEM, leaf first. */
  readonly certificate?: string;
}

export async function createIdentity({ id, key, certificate }: IdentityOptions): Promise<Identity> {
  if (
    typeof id !== "string" ||
    !/^(https?:\/\/[^\s?#]+|(did|urn):[^\s?#:]+:[^\s?#]+)$/.test(id) ||
    !URL.canParse(id) ||
    /^https?:\/\/[^/]*@/.test(id)
  ) {
    throw new ClaimsmithError(
      "invalid_argument",
      "The issuer is a URL with no user, query or fragment, or a DID, such as https://registry.example.gov.",
    );
  }
  const signer = await toSigner(await resolveKey(key));
  if (isKeyDid(id) && signer.publicKey && !isSameKey((await keyOfDid(id)).jwk, signer.publicKey)) {
    throw new ClaimsmithError(
      "invalid_key",
      `The issuer's ${id.slice(0, "did:jwk".length)} holds another key than the one that signs.`,
    );
  }
  const kid = kidFor(id, signer.kid);
  if (certificate === undefined) return { id, signer, keyHeader: { kid }, warnings: [] };
  const { readSigningChain } = await import("../crypto/x509/signing-chain.ts");
  const { x5c, validity, warnings } = await readSigningChain(certificate, id, signer.publicKey);
  return { id, signer, keyHeader: { kid, x5c }, certified: validity, warnings };
}

/** Wallets look a DID's key up by a DID URL (DID Core, 3.2), and refuse a bare thumbprint. */
export function kidFor(issuer: string, kid: string): string {
  if (!issuer.startsWith("did:") || kid.startsWith("#") || kid.startsWith(`${issuer}#`)) return kid;
  return `#${isKeyDid(issuer) ? keyFragmentOf(issuer) : encodeURIComponent(kid)}`;
}

/** What is signed under a lapsed chain is refused by verifiers, and a sync would revoke good credentials for it. */
export function checkCertifiedAt({ certified }: Identity, time: number): void {
  if (certified === undefined || (certified.from <= time && time <= certified.until)) return;
  const cause = time < certified.from ? "is not valid yet" : "has expired";
  throw new ClaimsmithError("invalid_key", `The certificate chain has a certificate that ${cause}.`);
}

/** The web origin that an issuer's id names, if it names one. */
export function originOf(issuer: string): string | undefined {
  if (issuer.startsWith("did:web:")) return didWebDocumentUrl(issuer).origin;
  return issuer.startsWith("https://") ? new URL(issuer).origin : undefined;
}

/** The address under which status lists are served, with no closing slash. */
export function publicUrl(issuer: string, url: string | undefined): string {
  const address = url ?? originOf(issuer);
  if (address === undefined) {
    throw new ClaimsmithError(
      "invalid_argument",
      "Status lists need an address, and the issuer's id names no HTTPS origin. Set url.",
    );
  }
  if (!/^https?:\/\/[^\s?#@]+$/.test(address) || !URL.canParse(address)) {
    throw new ClaimsmithError(
      "invalid_argument",
      "The url is a web address with no user, query or fragment.",
    );
  }
  return new URL(address).href.replace(/\/+$/, "");
}
