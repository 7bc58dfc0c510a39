import {
  checkCertifiedAt,
  createIdentity,
  type Identity,
  publicUrl,
  withDidUrlKid,
} from "../issuer/identity.ts";
import { RecordIssuer } from "../issuer/issuer.ts";
import { type Ledger, openLedger } from "../issuer/ledger/ledger.ts";
import { secondsOf } from "../issuer/plan.ts";
import type { Verifier } from "../verifier/verifier.ts";
import { loadModel } from "../vocab/load/load-model.ts";
import type { Model } from "../vocab/model.ts";
import { checkServiceOptions, type ServiceOptions } from "./options.ts";
import { createOwnVerifier } from "./own-verifier.ts";
import { type Client, openClient } from "./presentation/client.ts";

/** What the routes work with. Nothing in it changes between requests: state is in the ledger's store. */
export interface Core {
  readonly options: ServiceOptions;
  /** The public address, with no closing slash. */
  readonly url: string;
  /** Its path: empty, or with an opening slash. */
  readonly basePath: string;
  readonly model: Model;
  readonly identity: Identity;
  readonly ledger: Ledger;
  readonly issuer: RecordIssuer;
  readonly verifier: Verifier;
  readonly client: Client;
  now(): Date;
  /** Since 1970. */
  seconds(): number;
}

/** `cwd` is what a relative path to the store starts from. */
export async function openCore(options: ServiceOptions, cwd?: string): Promise<Core> {
  checkServiceOptions(options);
  const { now: clock = () => new Date(), key, secret } = options;
  const now = typeof clock === "function" ? clock : () => clock;
  const seconds = (): number => secondsOf(now());
  const model = options.model ?? (await loadModel());
  const identity = withDidUrlKid(await createIdentity(options));
  checkCertifiedAt(identity, seconds());
  const url = publicUrl(identity.id, options.url);
  const client = await openClient(options, identity, url);
  const ledger = await openLedger({
    address: options.store,
    cwd,
    identity,
    secretMaterial: "d" in key ? key.d : secret,
    url,
    time: seconds(),
  });
  try {
    return {
      options,
      url,
      basePath: new URL(url).pathname.replace(/\/$/, ""),
      model,
      identity,
      ledger,
      issuer: new RecordIssuer(model, identity, ledger, now),
      verifier: await createOwnVerifier(options, model, ledger.store),
      client,
      now,
      seconds,
    };
  } catch (error) {
    await ledger.store.close();
    throw error;
  }
}
