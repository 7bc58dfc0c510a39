/** What one record needs, given what the ledger holds for it. */
import { type CredentialRow, STATUS } from "../../store/tables.ts";
import { fingerprintFits, hasHolderKey } from "../ledger/ledger.ts";

/** Why a live credential no longer serves. */
export type Staleness = "changed" | "expiring" | "undelivered";

export interface Decision {
  /**
   * `hold`: someone stopped the record by hand, which a sync does not undo.
   * `offer`: nothing is signed, since a bearer credential must not take the place of a wallet's.
   */
  readonly action: "keep" | "hold" | "offer" | "issue" | "reissue";
  /** Live credentials to revoke, once any replacement is written out. */
  readonly stale: readonly { readonly id: number; readonly cause: Staleness }[];
  /** A suspension passes to the replacement. */
  readonly suspended: boolean;
  /** Its wallet's credential no longer serves, whatever is done about any other. */
  readonly needsOffer: boolean;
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

const isRevokedByHand = (row?: CredentialRow): boolean =>
  row?.status === STATUS.revoked && row.cause === "manual";

/** `history` is the record's credentials of one type, oldest first. */
export function decide(history: readonly CredentialRow[], fingerprint: string, policy: Policy): Decision {
  // Bound to a key that the row does not name, so only an offer can replace it.
  const isInWallet = (row?: CredentialRow): boolean =>
    row !== undefined && hasHolderKey(row.fingerprint) && !hasHolderKey(fingerprint);
  const live = history
    .filter((row) => row.status !== STATUS.revoked && (row.expires_at ?? Infinity) > policy.now)
    .map((row) => ({ id: row.id, cause: stalenessOf(row, fingerprint, policy), inWallet: isInWallet(row) }));
  const fresh = live.filter(({ cause }) => cause === undefined);
  const isWalletServed = fresh.some(({ inWallet }) => inWallet);
  const stale = live.flatMap(({ id, cause, inWallet }) => {
    const awaitsOffer = cause === "expiring" && inWallet && !isWalletServed;
    return cause === undefined || awaitsOffer ? [] : { id, cause };
  });

  const newest = history.at(-1);
  const suspended = newest?.suspended === 1;
  const lastInWallet = history.findLastIndex(isInWallet);
  // An offer gives a valid credential, so it would undo what was decided by hand.
  const needsOffer =
    lastInWallet >= 0 && !isWalletServed && !suspended && !history.slice(lastInWallet).some(isRevokedByHand);

  function chooseAction(): Decision["action"] {
    if (fresh.length > 0) return "keep";
    if (live.some(({ inWallet }) => !inWallet)) return "reissue";
    if (live.length === 0 && !isInWallet(newest)) return isRevokedByHand(newest) ? "hold" : "issue";
    if (needsOffer) return "offer";
    return stale.length < live.length ? "keep" : "hold";
  }
  return { action: chooseAction(), stale, suspended, needsOffer };
}
