/** What staff do with the rows of a checked upload: issue them, or offer one to a wallet. */

import { ClaimsmithError } from "../../errors.ts";
import { goodRows } from "../../issuer/bulk/drafts.ts";
import { type Offer, Offering } from "../../issuer/offers.ts";
import { Packer } from "../../issuer/parcels.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import type { Core } from "../core.ts";
import { cautionsOf, ticketed } from "./review.ts";
import type { IssuedRows, IssueRequest, RowOfferRequest } from "./schemas/uploads.ts";
import { spendTicket } from "./tickets.ts";
import { type DraftedUpload, withUpload } from "./upload-job.ts";

/** A letter takes time to arrive. A sync's offers last as long. */
const LETTER_SECONDS = 30 * 24 * 60 * 60;

function offeringFor(
  { ledger, issuer }: Core,
  upload: DraftedUpload,
  body: IssueRequest | RowOfferRequest,
  lifeSeconds: number,
): Offering {
  return new Offering(ledger, upload, {
    system: upload.registry.system,
    actor: issuer.actor,
    withPin: body.tx_code,
    // A short link makes a code that a cheap camera can read.
    byReference: true,
    includeStopped: body.reissue,
    lifeSeconds,
  });
}

/** All or nothing: the credentials or offers are recorded in one transaction. */
export function issueRows(core: Core, body: IssueRequest): Promise<IssuedRows> {
  return withUpload(core, body, async (upload) => {
    const { plan, time, rows, keptSystem: system } = upload;
    const { delivery, reissue } = body;
    const issuance = await core.issuer.issuance(plan, time, { includeStopped: reissue });
    const cautions = await cautionsOf(core, upload, body);
    await spendTicket(core, body.ticket, ticketed(upload, cautions, body));
    const drafts = upload.drafts.filter((_, index) => {
      const { standing, ended } = cautions[index] ?? {};
      return (reissue || standing === undefined) && !(body.skip_ended && ended);
    });
    if (delivery === undefined) {
      const issued = await issuance.issue(drafts);
      return {
        issued: issued.map(({ key = null, row = 0, credential }) => ({ key, row, credential })),
        left_out: upload.drafts.length - issued.length,
      };
    }
    const packer = new Packer(core.ledger, { type: plan.type.id, delivery, time: time.issuedAt, system });
    if (delivery === "wallet")
      await packer.offer(offeringFor(core, upload, body, LETTER_SECONDS), goodRows({ rows, drafts }));
    else await packer.issue(issuance, drafts);
    const { parcel } = packer;
    return { issued: [], parcel, left_out: upload.drafts.length - (parcel?.count ?? 0) };
  });
}

export function offerRow(core: Core, request: RowOfferRequest): Promise<Offer> {
  // An offer is never of a card, whatever the other rows are to get.
  const body = { ...request, delivery: undefined };
  return withUpload(core, body, async (upload) => {
    const drafts = upload.drafts.filter((draft) => draft.row === body.row);
    const [row] = goodRows({ rows: upload.rows, drafts });
    if (row === undefined) {
      const message = `Row ${body.row} of ${upload.registry.name} is refused, skipped or absent, so it can't be offered.`;
      throw new ClaimsmithError("invalid_record", message);
    }
    const [{ standing } = {}] = await cautionsOf(core, { ...upload, drafts }, body);
    if ((standing === "suspended" || standing === "revoked") && !body.reissue) {
      const message = `No offer was made: the record of row ${body.row} is ${standing}. Check the rows again.`;
      throw new ClaimsmithError("stale_check", message);
    }
    return offeringFor(core, upload, body, SERVICE_LIMITS.offerSeconds).offerOne(row);
  });
}
