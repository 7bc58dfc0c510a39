import { ClaimsmithError } from "../errors.ts";
import type { JsonObject } from "../json.ts";
import { didWebDocumentUrl } from "../token/did-web.ts";
import { isSameKey, type Jwk, type Signer, toSigner } from "../token/keys.ts";

/** Who signs, and with what. */
export interface Identity {
  readonly id: string;
  readonly signer: Signer;
  /** The header members that lead a verifier to the key. */
  readonly keyHeader: JsonObject;
}

export interface IdentityOptions {
  readonly id: string;
  readonly key: Jwk | Signer;
  /** A certificate chain for the key in PEM, leaf first. */
  readonly certificate?: string;
}

export async function createIdentity({ id, key, certificate }: IdentityOptions): Promise<Identity> {
  if (
    typeof id !== "string" ||
    !/^(https?:\/\/[^\s?#]+|(did|urn):[^\s?#:]+:[^\s?#]+)$/.test(id) ||
    !URL.canParse(id)
  ) {
    throw new ClaimsmithError(
      "invalid_argument",
      "The issuer is a URL with no query or fragment, or a DID, such as https://registry.example.gov.",
    );
  }
  const signer = await toSigner(key);
  const keyHeader: JsonObject = { kid: signer.kid };
  if (certificate !== undefined) keyHeader.x5c = await chainFor(signer, certificate);
  return { id, signer, keyHeader };
}

/** The chain as `x5c` holds it: without its root, which a verifier must already have. */
async function chainFor(signer: Signer, pem: string): Promise<string[]> {
  const { X509Certificate } = await import("node:crypto");
  const invalid = (cause: string): ClaimsmithError =>
    new ClaimsmithError("invalid_key", `The certificate chain ${cause}.`);
  const blocks = pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  const chain = blocks.map((block, index) => {
    try {
      return new X509Certificate(block);
    } catch {
      throw invalid(`has a broken certificate at position ${index + 1}`);
    }
  });
  const [leaf] = chain;
  if (leaf === undefined) throw invalid("holds no certificate in PEM");
  const isEcOrEd =
    leaf.publicKey.asymmetricKeyType === "ec" || leaf.publicKey.asymmetricKeyType === "ed25519";
  if (
    !isEcOrEd ||
    (signer.publicKey && !isSameKey(signer.publicKey, leaf.publicKey.export({ format: "jwk" })))
  ) {
    throw invalid("does not start with a certificate for the signing key");
  }
  for (const [index, certificate] of chain.entries()) {
    const parent = chain[index + 1];
    if (parent && !certificate.verify(parent.publicKey))
      throw invalid("is out of order: put the leaf first, then each signer");
  }
  return chain
    .filter((certificate) => certificate === leaf || !certificate.verify(certificate.publicKey))
    .map((certificate) => certificate.raw.toString("base64"));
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
