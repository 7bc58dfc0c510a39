import { setImmediate } from "node:timers/promises";
import type { Jwk } from "../../token/keys.ts";
import type { Identity } from "../identity.ts";
import { type ClaimLayout, layoutOf } from "../pack.ts";
import type { Draft, IssueTime, IssuingPlan } from "../plan.ts";
import { compileSigning, type SignCredential, type StatusReference } from "../sign.ts";
import { inOrder } from "./in-order.ts";
import { startThreads } from "./threads.ts";

/** Few enough that their credentials make a small string, which is freed soon; large ones pile up. */
const DRAFTS_PER_TASK = 64;

/** Plain data. With a store, there is a status for each draft. */
export interface SigningBatch {
  readonly drafts: readonly Draft[];
  readonly statuses: readonly StatusReference[];
}

/** Where the signing is done: on this thread, on others, or on other machines. */
export interface BatchSigner {
  /** How many batches to keep under way. */
  readonly depth: number;
  /** One credential for each draft, in their order. */
  sign(batch: SigningBatch): Promise<readonly string[]>;
  close(): Promise<void>;
}

export interface SigningThreadSetup {
  readonly key: Jwk;
  readonly identity: Omit<Identity, "signer">;
  readonly vct: string;
  readonly layout: readonly ClaimLayout[];
  readonly time: IssueTime;
}

export async function signBatch(sign: SignCredential, { drafts, statuses }: SigningBatch): Promise<string[]> {
  const credentials: string[] = [];
  for (const [index, draft] of drafts.entries()) {
    const credential = sign(draft, statuses[index]);
    credentials.push(typeof credential === "string" ? credential : await credential);
  }
  return credentials;
}

export function signHere(plan: IssuingPlan, identity: Identity, time: IssueTime): BatchSigner {
  const sign = compileSigning(plan, identity, time);
  // Signing the next batch early would block this thread while it holds the store's lock.
  return { depth: 1, sign: (batch) => signBatch(sign, batch), close: async () => {} };
}

export async function signOnThreads(
  plan: IssuingPlan,
  identity: Identity,
  time: IssueTime,
  { key, count }: { readonly key: Jwk; readonly count: number },
): Promise<BatchSigner> {
  const here = signHere(plan, identity, time);
  const { signer: _, ...plain } = identity;
  const setup: SigningThreadSetup = {
    key,
    identity: plain,
    vct: plan.type.vct,
    layout: layoutOf(plan.type.claims),
    time,
  };
  // One string crosses between threads far quicker than many objects.
  const threads = await startThreads<string, string>(
    new URL("./signing-thread.js", import.meta.url),
    count,
    setup,
  );
  const signSlice = async (slice: SigningBatch): Promise<readonly string[]> =>
    threads.isFull() ? here.sign(slice) : (await threads.run(JSON.stringify(slice))).split("\n");
  async function sign({ drafts, statuses }: SigningBatch): Promise<string[]> {
    const signed: (readonly string[])[] = [];
    await inOrder(Infinity, async (add) => {
      for (let start = 0; start < drafts.length; start += DRAFTS_PER_TASK) {
        const end = start + DRAFTS_PER_TASK;
        const slice = { drafts: drafts.slice(start, end), statuses: statuses.slice(start, end) };
        await add(signSlice(slice), async (credentials) => void signed.push(credentials));
        // Lets finished tasks in, so that the threads are given more.
        await setImmediate();
      }
    });
    return signed.flat();
  }
  return { depth: 2, sign, close: threads.close };
}
