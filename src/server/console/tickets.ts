/** A ticket ties an issue or a sync to the check or the plan that a person saw, and works once among all copies of the service. */
import { hash } from "node:crypto";
import { ClaimsmithError } from "../../errors.ts";
import { isNonceGood, isSpent, makeNonce, spendOnce } from "../../openid4vc/single-use.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import type { Core } from "../core.ts";

const purposeOf = (checked: object): string => `console ticket ${hash("sha256", JSON.stringify(checked))}`;

export function makeTicket({ ledger, seconds }: Core, checked: object): string {
  return makeNonce(ledger.secret, purposeOf(checked), seconds() + SERVICE_LIMITS.ticketSeconds);
}

export async function spendTicket({ ledger, seconds }: Core, ticket: string, checked: object): Promise<void> {
  const { store, secret } = ledger;
  const mark = `ticket ${secret.digest(["spent console ticket", ticket])}`;
  if (isNonceGood(secret, purposeOf(checked), ticket, seconds())) {
    if (await spendOnce(store, mark, seconds() + SERVICE_LIMITS.ticketSeconds)) return;
  } else if (!(await isSpent(store, mark))) {
    throw new ClaimsmithError(
      "stale_check",
      "Nothing was changed: the check has expired, or its rows or their records have changed. Check the rows again.",
    );
  }
  throw new ClaimsmithError(
    "already_issued",
    "Issuing was already started for this check. Check the rows again to see what they have now.",
  );
}
