/** What a coordinator and its workers share. A job holds only a task's id; the task waits in the store, encrypted. */

import { deserialize, serialize } from "node:v8";
import type { SharedOptions } from "graphile-worker";
import type { Pool } from "pg";
import type { Secret } from "../../crypto/secret.ts";
import type { ErrorCode } from "../../error-codes.ts";
import { ClaimsmithError, messageOf } from "../../errors.ts";
import { loadUnbundled } from "../../package-files.ts";
import { openPool, readStoreAddress } from "../../store/postgres-pool.ts";
import type { Store } from "../../store/store.ts";
import { queueSchema } from "../../store/tasks.ts";
import type { StepName } from "./steps.ts";

// A bundler fails on the optional imports of its dependencies.
export const graphile = loadUnbundled("graphile-worker") as typeof import("graphile-worker");

export const JOB_NAME = "claimsmith_task";

export const HEARTBEAT_MILLISECONDS = 1000;

export interface Order {
  /** Of claimsmith. Another release might read a row in another way. */
  readonly version: string;
  readonly step: StepName;
  readonly input: unknown;
}

export type Answer = { readonly output: unknown } | { readonly code: ErrorCode; readonly message: string };

interface Messages {
  readonly order: Order;
  readonly answer: Answer;
}

/** The result opens only as the same kind of message about the same task. */
export function seal<Kind extends keyof Messages>(
  secret: Secret,
  kind: Kind,
  id: string,
  message: Messages[Kind],
): string {
  return secret.seal(serialize(message), `task ${kind} ${id}`);
}

export function unseal<Kind extends keyof Messages>(
  secret: Secret,
  kind: Kind,
  id: string,
  sealed: string,
): Messages[Kind] {
  return deserialize(secret.openBytes(sealed, `task ${kind} ${id}`));
}

export interface QueueOptions extends SharedOptions {
  readonly schema: string;
  /** The caller ends it. */
  readonly pgPool: Pool;
}

export async function queueOptions(
  store: Store,
  address: string,
  tell: (message: string) => void,
): Promise<QueueOptions> {
  const logger = new graphile.Logger(() => (level, message) => {
    if (level === "error") tell(`warning: The job queue: ${message.split("\n", 1).join()}`);
  });
  const schema = await store.read(queueSchema);
  const pgPool = openPool({ ...readStoreAddress(address).config, max: 4 });
  // Behind a transaction pooler, a prepared statement would be looked for on another connection.
  return { pgPool, schema, logger, noPreparedStatements: true };
}

export function asStoreFailure(error: unknown): ClaimsmithError {
  return error instanceof ClaimsmithError
    ? error
    : new ClaimsmithError("store_failed", `The job queue failed: ${messageOf(error)}.`);
}
