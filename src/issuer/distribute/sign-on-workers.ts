import type { SigningTemplate } from "../../formats/writer.ts";
import type { Authority } from "../authority.ts";
import type { BatchSigner } from "../bulk/batch-signer.ts";
import type { Run } from "../bulk/run.ts";
import { Dispatcher } from "./dispatcher.ts";

const BATCH_ROWS = 1000;
const BATCHES_UNDER_WAY = 32;

/** For a run with one output: this process reads, records and writes, and workers only sign. */
export async function signOnWorkers(
  authority: Authority,
  template: SigningTemplate,
  run: Run,
  tell: (message: string) => void,
): Promise<BatchSigner> {
  const dispatcher = await Dispatcher.open(authority, tell);
  return {
    batchRows: BATCH_ROWS,
    depth: BATCHES_UNDER_WAY,
    sign: (contents) => dispatcher.ask("sign", { template, contents }, run),
    close: () => dispatcher.close(),
  };
}
