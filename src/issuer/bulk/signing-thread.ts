import { workerData } from "piscina";
import { toSigner } from "../../token/keys.ts";
import { compilePacker } from "../pack.ts";
import { compileSigning } from "../sign.ts";
import { type SigningThreadSetup, signBatch } from "./batch-signer.ts";

const { key, identity, vct, layout, time }: SigningThreadSetup = workerData;
const sign = compileSigning(
  { type: { vct }, pack: compilePacker(layout) },
  { ...identity, signer: await toSigner(key) },
  time,
);

export default async function signJson(batch: string): Promise<string> {
  return (await signBatch(sign, JSON.parse(batch))).join("\n");
}
