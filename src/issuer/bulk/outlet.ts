import type { Issuance, Issued } from "../issuance.ts";
import type { RowOffer } from "../offers.ts";
import type { SyncOptions } from "../sync/options.ts";
import type { BatchSigner } from "./batch-signer.ts";
import { type CredentialFile, credentialLine } from "./credential-file.ts";
import type { Run } from "./run.ts";

/** What a bulk run issues through. */
export interface Outlet extends Pick<BatchSigner, "batchRows" | "depth"> {
  readonly issuance: Issuance;
  /** With a store. */
  readonly run?: Run;
  /** Resolves once the credentials are written out. */
  deliver(issued: readonly Issued[]): Promise<void>;
  deliverOffers(offers: readonly RowOffer[]): Promise<void>;
}

/** A process that only seemed dead must not touch the file once another has resumed its run. */
export const whileOurs = (run: Run | undefined, change: () => Promise<void>): Promise<void> =>
  run ? run.whileOurs(change) : change();

/** Lines go to the file, which is open, or else to the caller. */
export function outletFor(
  { issuance, run, batchRows, depth }: Omit<Outlet, "deliver" | "deliverOffers">,
  file: CredentialFile | undefined,
  caller: Pick<SyncOptions, "deliver" | "deliverOffers"> = {},
): Outlet {
  const delivering =
    <Line extends { readonly row?: number }>(
      asText: (line: Line) => string,
      toCaller?: (lines: readonly Line[]) => Promise<void> | void,
    ) =>
    async (lines: readonly Line[]): Promise<void> => {
      if (lines.length === 0) return;
      await (file === undefined ? toCaller?.(lines) : whileOurs(run, () => file.write(lines.map(asText))));
      // The store is about to note these as delivered, and a sync to revoke what they replace.
      if (run !== undefined) await file?.sync();
      run?.delivered(lines);
    };
  const deliver = delivering(credentialLine, caller.deliver);
  const deliverOffers = delivering<RowOffer>(JSON.stringify, caller.deliverOffers);
  return { issuance, run, batchRows, depth, deliver, deliverOffers };
}
