/** Writes an SD-JWT VC with all its disclosures (RFC 9901, 4; SD-JWT VC, "JOSE Header" and "JWT Claims Set"). */
import { encodeJson, encodeText } from "../../crypto/encoding.ts";
import type { SigningTemplate, Writer } from "../writer.ts";
import { compilePacker } from "./pack.ts";

export function sdJwtWriter({ form, issuer, alg, keyHeader, issuedAt, expiresAt }: SigningTemplate): Writer {
  const pack = compilePacker(form.claims);
  const header = encodeJson({ alg, typ: form.format, ...keyHeader });
  const fixed = { iss: issuer, iat: issuedAt, nbf: issuedAt, exp: expiresAt, vct: form.vct };
  const opening = JSON.stringify({ ...fixed, _sd_alg: "sha-256" }).slice(0, -1);
  const subjectOpening =
    form.subjectMember === undefined ? undefined : `,${JSON.stringify(form.subjectMember)}:{`;

  return ({ claims, subject, holderKey, status }) => {
    const disclosures = { text: "~" };
    let payload = opening;
    if (subject !== undefined) payload += `,"sub":${JSON.stringify(subject)}`;
    if (holderKey !== undefined) payload += `,"cnf":{"jwk":${JSON.stringify(holderKey)}}`;
    if (status !== undefined)
      payload += `,"status":{"status_list":{"idx":${status.index},"uri":${JSON.stringify(status.uri)}}}`;
    const members = pack(claims, disclosures);
    if (subjectOpening !== undefined) payload += `${subjectOpening}${members}}}`;
    else payload += members === "" ? "}" : `,${members}}`;
    const signingInput = `${header}.${encodeText(payload)}`;
    return { signingInput, withSignature: (signature) => `${signingInput}.${signature}${disclosures.text}` };
  };
}
