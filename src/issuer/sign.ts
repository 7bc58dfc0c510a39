import { encodeJson, encodeText } from "../token/encoding.ts";
import { checkCertifiedAt, type Identity } from "./identity.ts";
import type { Draft, IssueTime, IssuingPlan } from "./plan.ts";

/** Where a credential's status is published. */
export interface StatusReference {
  readonly uri: string;
  readonly index: number;
}

export type SignCredential = (draft: Draft, status?: StatusReference) => string | Promise<string>;

/** Signs credentials of one type at one time. It is synchronous if the signer is. */
export function compileSigning(
  plan: Pick<IssuingPlan, "pack"> & { readonly type: { readonly vct: string } },
  identity: Identity,
  time: IssueTime,
): SignCredential {
  checkCertifiedAt(identity, time.issuedAt);
  const { id, signer, keyHeader } = identity;
  const header = encodeJson({ alg: signer.alg, typ: "dc+sd-jwt", ...keyHeader });
  const fixed = { iss: id, iat: time.issuedAt, nbf: time.issuedAt, exp: time.expiresAt, vct: plan.type.vct };
  const opening = JSON.stringify({ ...fixed, _sd_alg: "sha-256" }).slice(0, -1);

  return ({ claims, subject, holderKey }, status) => {
    const disclosures: string[] = [];
    let payload = opening;
    if (subject !== undefined) payload += `,"sub":${JSON.stringify(subject)}`;
    if (holderKey !== undefined) payload += `,"cnf":{"jwk":${JSON.stringify(holderKey)}}`;
    if (status !== undefined)
      payload += `,"status":{"status_list":{"idx":${status.index},"uri":${JSON.stringify(status.uri)}}}`;
    payload += `,"credentialSubject":${plan.pack(claims, disclosures)}}`;

    const signedText = `${header}.${encodeText(payload)}`;
    const finish = (signature: Uint8Array): string =>
      [`${signedText}.${Buffer.from(signature).toString("base64url")}`, ...disclosures, ""].join("~");
    const signature = signer.sign(Buffer.from(signedText, "latin1"));
    return signature instanceof Uint8Array ? finish(signature) : signature.then(finish);
  };
}
