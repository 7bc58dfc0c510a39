/** Checks the trust file: that it reads, that its issuers are real, and that it follows the project's own keys. */

import { count } from "../../count.ts";
import { isSameKey } from "../../crypto/keys.ts";
import type { StoredKey } from "../../issuer/upkeep/examine.ts";
import { type IssuerPolicy, readTrust } from "../../verifier/trust/read-trust.ts";
import type { Model } from "../../vocab/model.ts";
import type { Context } from "../context.ts";
import { readTrustFile } from "../trust-file.ts";
import type { Findings } from "./finding.ts";
import { checkAddress } from "./settings.ts";

export interface TrustTerms {
  readonly file: string;
  readonly model: Model;
  readonly now: number;
  /** For a project that also issues. */
  readonly own?: { readonly id: string; readonly keys: readonly StoredKey[] };
}

/** The project's commands take its keys from the store, but those who are given the file have only the file. */
function checkOwnKeys(
  found: Findings,
  file: string,
  { mechanism }: IssuerPolicy,
  stored: readonly StoredKey[],
): void {
  if (mechanism.kind !== "pinned") return;
  const fix = 'Put your published keys under "keys" there, and give the file to your verifiers again.';
  for (const { kid, state, key } of stored) {
    const isListed = mechanism.keys.some(({ jwk }) => isSameKey(jwk, key));
    if (state === "withdrawn" && isListed) found.fail(`${file} still trusts your withdrawn key ${kid}.`, fix);
    if (state === "active" && !isListed) found.warn(`${file} lacks your active key ${kid}.`, fix);
  }
}

export async function checkTrust(
  found: Findings,
  context: Context,
  { file, model, now, own }: TrustTerms,
): Promise<void> {
  const issuers = await found.attempt(
    async () => readTrust(await readTrustFile(context, model, file), model),
    `Mend ${file}. "claimsmith trust add URL" drafts an entry.`,
  );
  if (issuers === undefined) return;
  if (issuers.length === 0)
    found.fail(`${file} trusts nobody.`, 'Add an issuer with "claimsmith trust add URL".');
  for (const issuer of issuers) {
    const { id, mechanism } = issuer;
    // The project's own address has a check of its own.
    if (id === own?.id) checkOwnKeys(found, file, issuer, own.keys);
    else
      checkAddress(
        found,
        `An issuer in ${file}`,
        id,
        "Take that entry out, or give it the issuer's real id.",
      );
    if (mechanism.kind !== "certified") continue;
    const until = Math.max(...mechanism.anchors.map(({ notAfter }) => notAfter));
    found.checkExpiry(
      `The newest certificate trusted for ${id}`,
      until,
      now,
      `Ask that issuer for its new certificate, and add it to ${file}.`,
    );
  }
  found.pass(`${file} trusts ${count(issuers.length, "issuer")}.`);
}
