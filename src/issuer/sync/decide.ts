/** What one record needs, given what the ledger holds for it. */
import { type CredentialRow, STATUS } from "../../store/tables.ts";
import { fingerprintFits } from "../ledger/ledger.ts";

/** Why a live credential no longer serves. */
export type Staleness = "changed" | "expiring" | "undelivered";

export interface Decision {
  /** `hold`: someone revoked the record by hand, which a sync does not undo. */
  readonly action: "keep" | "hold" | "issue" | "reissue";
  /** Live credentials to revoke, once any replacement is written out. */
  readonly stale: readonly { readonly id: number; readonly cause: Staleness }[];
  /** A suspension passes to the replacement. */
  readonly suspended: boolean;
}

export interface Policy {
  readonly now: number;
  /** A credential that expires by then is renewed. Default: in the last tenth of its life. */
  readonly renewBy?: number;
  /** For each run that did not finish, the last row known to have been written out. */
  readonly deliveredRows: ReadonlyMap<number, number>;
}

function stalenessOf(row: CredentialRow, fingerprint: string, policy: Policy): Staleness | undefined {
  if (!fingerprintFits(row.fingerprint, fingerprint)) return "changed";
  if (row.run_id !== null && (row.source_row ?? 0) > (policy.deliveredRows.get(row.run_id) ?? Infinity)) {
    return "undelivered";
  }
  if (row.expires_at === null) return undefined;
  const renewBy = policy.renewBy ?? policy.now + (row.expires_at - row.issued_at) / 10;
  return row.expires_at <= renewBy ? "expiring" : undefined;
}

/** `history` is the record's credentials of one type, oldest first. */
export function decide(history: readonly CredentialRow[], fingerprint: string, policy: Policy): Decision {
  const live = history.filter(
    (row) => row.status !== STATUS.revoked && (row.expires_at ?? Infinity) > policy.now,
  );
  const stale = live.flatMap((row) => {
    const cause = stalenessOf(row, fingerprint, policy);
    return cause === undefined ? [] : { id: row.id, cause };
  });
  const newest = history.at(-1);
  const suspended = newest?.suspended === 1;
  if (stale.length < live.length) return { action: "keep", stale, suspended };
  if (live.length > 0) return { action: "reissue", stale, suspended };
  const isHeld = newest?.status === STATUS.revoked && newest.cause === "manual";
  return { action: isHeld ? "hold" : "issue", stale, suspended };
}
