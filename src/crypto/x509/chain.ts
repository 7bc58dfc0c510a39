/** Path validation (RFC 5280, section 6) for the `x5c` header of any JWT. Revocation is not checked. */
import { ClaimsmithError, messageOf } from "../../errors.ts";
import type { Json } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { LEAST_RSA_BITS } from "../algorithms.ts";
import type { VerifyingKey } from "../verifying-key.ts";
import { type Certificate, decodeCertificate, isCurrent, isSignedByKeyOf, keyOf } from "./certificate.ts";

export interface ChainPolicy {
  /** The trusted certificates. A chain leads to one of them, or starts with one. */
  readonly anchors: readonly Certificate[];
  /** A critical extended key usage must name one of these purposes (OIDs). Default: none is accepted. */
  readonly extendedKeyUsages?: readonly string[];
}

export interface ValidChain {
  readonly leaf: Certificate;
  /** The leaf's. Whether it signed the JWT, and whose it is, are for the caller to check. */
  readonly key: VerifyingKey;
  /** From the leaf up to and including the anchor. */
  readonly path: readonly Certificate[];
}

/** What is wrong with one certificate of a path, as the end of a sentence about it. */
export interface CertificateFault {
  readonly cause: string;
  /** The part of the policy that would accept it, if any would. */
  readonly acceptedBy?: keyof ChainPolicy;
}

/** Callers know the policy's parts by their own settings, so they add the advice. */
export class ChainError extends ClaimsmithError {
  readonly acceptedBy: keyof ChainPolicy | undefined;

  constructor(cause: string, acceptedBy?: keyof ChainPolicy) {
    super("invalid_certificate", `The certificate chain ("x5c") ${cause}.`);
    this.acceptedBy = acceptedBy;
  }
}

/** The certificates of an `x5c` header, leaf first. Nothing in them is verified. */
export function decodeChain(x5c: Json | undefined): [Certificate, ...Certificate[]] {
  if (x5c === undefined) throw new ChainError("is missing");
  const texts = Array.isArray(x5c) ? x5c : [];
  if (texts.length > LIMITS.certificateChainLength) {
    throw new ChainError(`is over the limit of ${LIMITS.certificateChainLength} certificates`);
  }
  const [leaf, ...authorities] = texts.map((text, index) => {
    const certificate = typeof text === "string" ? decodeCertificate(text) : undefined;
    if (certificate !== undefined) return certificate;
    throw new ChainError(`has a certificate that is not DER in base64 (number ${index + 1})`);
  });
  if (leaf === undefined) throw new ChainError("is not a list of certificates");
  return [leaf, ...authorities];
}

/** Throws a `ChainError` unless the chain is good at `now`, in seconds since 1970. */
export async function validateChain(
  x5c: Json | undefined,
  { anchors, extendedKeyUsages = [] }: ChainPolicy,
  now: number,
): Promise<ValidChain> {
  const chain = decodeChain(x5c);
  const path = await pathToAnchor(chain, anchors, now);
  for (const [position, certificate] of path.entries()) {
    const fault: CertificateFault | undefined = isCurrent(certificate, now)
      ? faultOf(certificate, position, position === path.length - 1, extendedKeyUsages)
      : { cause: "has expired or is not yet valid" };
    if (fault === undefined) continue;
    throw new ChainError(`has a certificate that ${fault.cause} (number ${position + 1})`, fault.acceptedBy);
  }
  const [leaf] = chain;
  try {
    return { leaf, path, key: await keyOf(leaf) };
  } catch (error) {
    throw new ClaimsmithError("invalid_certificate", `The leaf certificate is unusable. ${messageOf(error)}`);
  }
}

export function isListed({ encoded }: Certificate, anchors: readonly Certificate[]): boolean {
  return anchors.some((anchor) => anchor.encoded === encoded);
}

async function isIssuedBy(certificate: Certificate, parent: Certificate): Promise<boolean> {
  return certificate.issuer === parent.subject && (await isSignedByKeyOf(certificate, parent));
}

async function pathToAnchor(
  chain: readonly Certificate[],
  anchors: readonly Certificate[],
  now: number,
): Promise<Certificate[]> {
  // A renewed authority keeps its name and key, so several anchors may fit.
  const currentFirst = [...anchors].sort((a, b) => Number(isCurrent(b, now)) - Number(isCurrent(a, now)));
  for (const [index, certificate] of chain.entries()) {
    const path = chain.slice(0, index + 1);
    if (isListed(certificate, anchors)) return path;
    for (const anchor of currentFirst) {
      if (await isIssuedBy(certificate, anchor)) return [...path, anchor];
    }
    const next = chain[index + 1];
    if (next === undefined || !(await isIssuedBy(certificate, next))) break;
  }
  throw new ChainError("does not lead to a trusted certificate", "anchors");
}

/** The rules that do not depend on the time. The leaf has position 0. */
export function faultOf(
  certificate: Certificate,
  position: number,
  isAnchor: boolean,
  extendedKeyUsages: readonly string[],
): CertificateFault | undefined {
  const cause = limitBrokenBy(certificate, position, isAnchor);
  if (cause !== undefined) return { cause };
  const purposes = certificate.criticalPurposes;
  // RFC 5280, 4.2.1.12: a certificate serves each purpose that it names, so one accepted purpose is enough.
  if (purposes === undefined || purposes.some((purpose) => extendedKeyUsages.includes(purpose)))
    return undefined;
  return {
    cause: `has a critical extended key usage for ${purposes.join(", ") || "no purpose"}`,
    acceptedBy: "extendedKeyUsages",
  };
}

function limitBrokenBy(certificate: Certificate, position: number, isAnchor: boolean): string | undefined {
  const { uncheckedExtension, rsaBits = LEAST_RSA_BITS } = certificate;
  if (uncheckedExtension !== undefined) {
    return `has the extension ${uncheckedExtension}, which is binding or repeated and is not supported`;
  }
  if (!isAnchor && !certificate.hasStrongSignature) return "is signed with a weak or unknown algorithm";
  if (rsaBits < LEAST_RSA_BITS) return "has a weak key";
  if (position === 0) return certificate.maySignData ? undefined : "is not for digital signatures";
  if (!certificate.isAuthority || !certificate.maySignCertificates) return "may not issue certificates";
  return certificate.pathLength < position - 1 ? "allows fewer authorities below it" : undefined;
}
