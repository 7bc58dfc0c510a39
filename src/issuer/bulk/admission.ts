import { countServed } from "../../store/credentials.ts";
import { updateRecords } from "../../store/records.ts";
import type { Admission } from "../ledger/ledger.ts";
import type { OpenJob } from "./job.ts";
import type { Run } from "./run.ts";

/** What `issue` does in the store beside recording a batch. `onServed` counts records that had a live credential. */
export function issueAdmission(
  { plan, time, options }: OpenJob,
  run: Run,
  onServed?: (count: number) => void,
): Admission {
  const kind = { type: plan.type.id, format: plan.form.format };
  return async (tx, rows) => {
    const keys = rows.flatMap(({ record_key: key }) => key ?? []);
    onServed?.(await countServed(tx, keys, kind, time.issuedAt));
    if (options.scope !== undefined) await updateRecords(tx, keys, kind.type, { scope: options.scope });
    return run.carryOver(tx, rows);
  };
}
