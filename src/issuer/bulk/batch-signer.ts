import { setImmediate } from "node:timers/promises";
import type { KeyReference, Keyring } from "../../crypto/keyring.ts";
import type { CredentialContent, SigningTemplate } from "../../formats/writer.ts";
import { packagePath } from "../../package-files.ts";
import { compileSigning, type SignBatch } from "../signing.ts";
import { inOrder } from "./in-order.ts";
import { startThreads } from "./threads.ts";

/** Enough that each step's code stays in the processor's cache, and so few that a garbage collection finds most gone. */
const BATCH_ROWS = 256;
/** Fewer, since several are under way on each thread. */
const THREAD_BATCH_ROWS = 64;

/** Where the signing is done: on this thread, on others, or on other machines. */
export interface BatchSigner {
  /** How many rows it likes in a batch. */
  readonly batchRows: number;
  /** How many batches to keep under way. */
  readonly depth: number;
  readonly sign: SignBatch;
  close(): Promise<void>;
}

export interface SigningThreadSetup {
  readonly key: KeyReference;
  readonly template: SigningTemplate;
}

export async function signHere(template: SigningTemplate, { signer }: Keyring): Promise<BatchSigner> {
  // One batch is signed while the disk takes the one before.
  return {
    batchRows: BATCH_ROWS,
    depth: 2,
    sign: await compileSigning(template, signer),
    close: async () => {},
  };
}

/** `count` includes this thread, which does all the work for a signer that no other thread can reopen. */
export async function signOnThreads(
  template: SigningTemplate,
  keyring: Keyring,
  count: number,
): Promise<BatchSigner> {
  const here = await signHere(template, keyring);
  if (count === 1 || keyring.reference === undefined) return here;
  const setup: SigningThreadSetup = { key: keyring.reference, template };
  // One string crosses between threads far quicker than many objects.
  const threads = await startThreads<string, string>(
    packagePath("dist/issuer/bulk/signing-thread.js"),
    count,
    setup,
    // Left alone, each thread's heap would grow by tens of megabytes before it is first collected.
    { maxYoungGenerationSizeMb: 12 },
  );
  const sign: SignBatch = (batch) =>
    threads.isFull() ? here.sign(batch) : threads.run(JSON.stringify(batch)).then((text) => text.split("\n"));
  return { batchRows: THREAD_BATCH_ROWS, depth: threads.depth, sign, close: threads.close };
}

/** Takes batches that are larger than the signer likes. */
export function inSlices({ batchRows, sign }: BatchSigner): SignBatch {
  async function signSlices(contents: readonly CredentialContent[]): Promise<string[]> {
    const signed: (readonly string[])[] = [];
    await inOrder(Infinity, async (add) => {
      for (let start = 0; start < contents.length; start += batchRows) {
        await add(sign(contents.slice(start, start + batchRows)), async (slice) => void signed.push(slice));
        // Lets in other requests, and what other threads have finished, so that they are given more.
        await setImmediate();
      }
    });
    return signed.flat();
  }
  return (contents) =>
    contents.length > 0 && contents.length <= batchRows ? sign(contents) : signSlices(contents);
}
