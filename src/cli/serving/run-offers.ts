import type { Authority } from "../../issuer/authority.ts";
import type { OpenJob } from "../../issuer/bulk/job.ts";
import { offerAll } from "../../issuer/bulk/offer-all.ts";
import type { RowCounts } from "../../issuer/bulk/options.ts";
import { checkOfferLife } from "../../issuer/offers.ts";
import { secondsIn } from "../../issuer/time.ts";
import type { Context } from "../context.ts";
import { describeRows, withAuthority, withJob } from "../issuing/bulk-command.ts";
import type { IssuingFlags } from "../issuing/flags.ts";
import { checkOutputsAreNew, openOutput } from "../output.ts";
import { readSettings } from "../settings.ts";
import { DEFAULT_HOST, DEFAULT_PORT, DEFAULT_STORE } from "./defaults.ts";
import { createQrFolder } from "./qr-folder.ts";

export interface OffersFlags extends IssuingFlags {
  readonly qr?: string;
  readonly txCode?: boolean;
  readonly byReference?: boolean;
  readonly validFor: string;
}

export async function runOffers(context: Context, source: string, flags: OffersFlags): Promise<void> {
  const given = await readSettings(context, flags);
  const { url = `http://${DEFAULT_HOST}:${DEFAULT_PORT}`, store = DEFAULT_STORE } = given;
  const { now = new Date(), txCode: withPin, byReference } = flags;
  const terms = { lifeSeconds: secondsIn(flags.validFor, now), withPin, byReference };
  checkOfferLife(terms.lifeSeconds);
  checkOutputsAreNew(context, flags.qr);
  if (given.url === undefined)
    context.tell(`warning: No url is set, so the offers lead to ${url}. Pass the service's --url.`);

  async function writeOffers(authority: Authority, job: OpenJob): Promise<RowCounts> {
    const ledger = await authority.ledger();
    const writeQrCode = flags.qr === undefined ? undefined : await createQrFolder(context, flags.qr);
    const output = await openOutput(context, flags.out);
    return offerAll(job, ledger, { ...terms, actor: authority.actor }, async (offers) => {
      const lines: string[] = [];
      for (const offer of offers)
        lines.push(JSON.stringify({ ...offer, qr: await writeQrCode?.(offer.row, offer.offer_uri) }));
      await output.write(lines);
    }).finally(() => output.close());
  }
  const counts = await withAuthority(context, { ...given, url, store }, flags, (authority) =>
    withJob(context, { ...given, store }, source, flags, (job) => writeOffers(authority, job)),
  );
  context.tell(describeRows(counts, `${counts.good} offered`));
}
