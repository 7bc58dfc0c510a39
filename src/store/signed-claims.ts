/** Queries on which claims each credential type has been signed with: digests of their paths, and not whose they were. */

import { inChunks } from "./chunks.ts";
import type { Database, Transaction } from "./tables.ts";

export async function signedClaims(db: Database, type: string): Promise<Set<string>> {
  const query = db.selectFrom("claimsmith_signed_claims").select("path_digest").where("type", "=", type);
  return new Set((await query.execute()).map((row) => row.path_digest));
}

export async function noteSignedClaims(
  tx: Transaction,
  type: string,
  digests: readonly string[],
): Promise<void> {
  // In one order, so that two writers that share the lock never wait for each other.
  for (const chunk of inChunks(digests.toSorted())) {
    await tx
      .insertInto("claimsmith_signed_claims")
      .values(chunk.map((digest) => ({ type, path_digest: digest })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

export async function replaceSignedClaims(
  tx: Transaction,
  type: string,
  digests: readonly string[],
): Promise<void> {
  await tx.deleteFrom("claimsmith_signed_claims").where("type", "=", type).execute();
  await noteSignedClaims(tx, type, digests);
}
