/** One X.509 certificate. Node checks signatures; @peculiar/x509 reads the extensions that Node does not show. */
import "reflect-metadata";
import { X509Certificate } from "node:crypto";
import * as x509 from "@peculiar/x509";
import { ClaimsmithError } from "../../errors.ts";

export interface Certificate {
  readonly node: X509Certificate;
  /** In seconds since 1970. */
  readonly notBefore: number;
  readonly notAfter: number;
  readonly isAuthority: boolean;
  /** How many authorities may stand between it and a leaf. */
  readonly pathLength: number;
  readonly maySignData: boolean;
  readonly maySignCertificates: boolean;
  readonly hasStrongSignature: boolean;
  /** Whether it sets a limit that we cannot check, and so must not ignore. */
  readonly hasUncheckedExtension: boolean;
  readonly uris: readonly string[];
  readonly hosts: readonly string[];
}

const KEY_USAGE = "2.5.29.15";
const ALTERNATIVE_NAMES = "2.5.29.17";
const BASIC_CONSTRAINTS = "2.5.29.19";
const NAME_CONSTRAINTS = "2.5.29.30";
const POLICY_CONSTRAINTS = "2.5.29.36";
const CHECKED = [KEY_USAGE, ALTERNATIVE_NAMES, BASIC_CONSTRAINTS];
const ALWAYS_BINDING = [NAME_CONSTRAINTS, POLICY_CONSTRAINTS];
const STRONG_SIGNATURES = ["SHA-256", "SHA-384", "SHA-512", "Ed25519"];

/** Throws whatever the parsers throw. */
export function parseCertificate(source: Buffer | string): Certificate {
  const node = new X509Certificate(source);
  const parsed = new x509.X509Certificate(new Uint8Array(node.raw));
  const { extensions } = parsed;
  const constraints = parsed.getExtension(x509.BasicConstraintsExtension);
  const usages = parsed.getExtension(x509.KeyUsagesExtension)?.usages;
  const allows = (usage: number): boolean => usages === undefined || (usages & usage) !== 0;
  const names = parsed.getExtension(x509.SubjectAlternativeNameExtension)?.names.items ?? [];
  const namesOf = (type: string): string[] =>
    names.filter((name) => name.type === type).map(({ value }) => value);
  const signature: { name?: string; hash?: { name?: string } } = parsed.signatureAlgorithm;
  return {
    node,
    notBefore: parsed.notBefore.getTime() / 1000,
    notAfter: parsed.notAfter.getTime() / 1000,
    isAuthority: constraints?.ca === true,
    pathLength: constraints?.pathLength ?? Number.POSITIVE_INFINITY,
    maySignData: allows(x509.KeyUsageFlags.digitalSignature),
    maySignCertificates: allows(x509.KeyUsageFlags.keyCertSign),
    hasStrongSignature: STRONG_SIGNATURES.includes(signature.hash?.name ?? signature.name ?? ""),
    hasUncheckedExtension:
      new Set(extensions.map(({ type }) => type)).size < extensions.length ||
      extensions.some(
        ({ type, critical }) => ALWAYS_BINDING.includes(type) || (critical && !CHECKED.includes(type)),
      ),
    uris: namesOf("url"),
    hosts: namesOf("dns").map((host) => host.toLowerCase()),
  };
}

/** The certificates of a trust entry. */
export function readAnchors(pem: unknown): Certificate[] {
  const wrong = (cause: string): ClaimsmithError =>
    new ClaimsmithError("invalid_trust", `"certificates" ${cause}.`);
  const text = typeof pem === "string" ? pem : "";
  if (text.includes("PRIVATE KEY-----")) throw wrong("holds a private key");
  const blocks = text.split(/(?=-----BEGIN CERTIFICATE-----)/).filter((part) => part.includes("-----BEGIN"));
  if (blocks.length === 0) throw wrong("holds no certificate in PEM");
  return blocks.map((block, index) => {
    try {
      return parseCertificate(block);
    } catch {
      throw wrong(`has a certificate that cannot be read (number ${index + 1})`);
    }
  });
}
