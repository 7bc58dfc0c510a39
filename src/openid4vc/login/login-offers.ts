/** An offer of the authorization code flow (OpenID4VCI 1.0, 4.1.1). It gives nothing by itself, and is not stored. */
import { ClaimsmithError } from "../../errors.ts";
import type { Actor } from "../../issuer/audit/actor.ts";
import { checkOfferLife, type Offer } from "../../issuer/offers.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import { recordAudit } from "../../store/audit.ts";
import type { IssuanceContext } from "../context.ts";

/** What `issuer_state` holds, encrypted. */
export interface OfferedRecord {
  readonly configuration: string;
  readonly recordKey: string;
  readonly expiresAt: number;
}

interface LoginOfferTerms {
  readonly configuration: string;
  readonly recordKey?: string;
  readonly actor: Actor;
  readonly lifeSeconds?: number;
}

const PURPOSE = "issuer state";

/** With no record key it is for whoever signs in, and does not expire. */
export async function makeLoginOffer(
  { url, model, ledger, seconds }: IssuanceContext,
  { configuration, recordKey, actor, lifeSeconds = SERVICE_LIMITS.offerSeconds }: LoginOfferTerms,
): Promise<Pick<Offer, "offer_uri"> & Partial<Offer>> {
  checkOfferLife(lifeSeconds);
  const details = { type: model.credential(configuration).id, sign_in: true };
  await ledger.store.write((tx) => recordAudit(tx, actor, { action: "offer", key: recordKey, details }));
  const expiresAt = seconds() + lifeSeconds;
  const sealed =
    recordKey && ledger.secret.seal(JSON.stringify({ configuration, recordKey, expiresAt }), PURPOSE);
  const offer = {
    credential_issuer: url,
    credential_configuration_ids: [configuration],
    grants: { authorization_code: { issuer_state: sealed } },
  };
  return {
    offer_uri: `openid-credential-offer://?credential_offer=${encodeURIComponent(JSON.stringify(offer))}`,
    ...(sealed && { expires_at: new Date(expiresAt * 1000).toISOString() }),
  };
}

export function openIssuerState({ ledger, seconds }: IssuanceContext, issuerState: string): OfferedRecord {
  try {
    const offered: OfferedRecord = JSON.parse(ledger.secret.open(issuerState, PURPOSE));
    if (offered.expiresAt > seconds()) return offered;
  } catch {
    // Worded below, like one that has expired.
  }
  throw new ClaimsmithError("invalid_request", "The offer (issuer_state) is unknown or has expired.");
}
