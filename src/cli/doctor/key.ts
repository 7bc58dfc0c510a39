/** Checks that the signing key opens, and that its certificate will last. */

import { Authority } from "../../issuer/authority.ts";
import type { Identity } from "../../issuer/identity.ts";
import { isoTime } from "../../issuer/time.ts";
import type { Model } from "../../vocab/model.ts";
import type { Context } from "../context.ts";
import { readIdentity } from "../key-file.ts";
import { PROJECT_FILE, type Settings } from "../settings.ts";
import type { Findings } from "./finding.ts";

/** It has no store, so that nothing can record the key. The caller closes it. */
export function openAuthority(
  found: Findings,
  context: Context,
  settings: Settings,
  model?: Model,
): Promise<Authority | undefined> {
  return found.attempt(
    async () => Authority.create({ ...(await readIdentity(context, settings)), model }),
    `Mend "issuer", "key" or "certificate" in ${PROJECT_FILE}, or what they name.`,
  );
}

export function checkCertificate(found: Findings, { certified, warnings }: Identity, now: number): void {
  if (certified === undefined) return;
  const fix =
    'Get a new certificate for the key, and name its file under "certificate". Nothing is signed without a valid one.';
  if (now < certified.from)
    found.fail(
      `The certificate chain is not valid before ${isoTime(certified.from)}.`,
      "Check this machine's clock, or keep the old certificate until then.",
    );
  found.checkExpiry("The certificate chain", certified.until, now, fix);
  for (const warning of warnings)
    found.warn(
      warning,
      "Ask your certificate authority for a chain without this fault, or tell your verifiers.",
    );
  found.pass(`The chain is valid until ${isoTime(certified.until)}.`);
}
