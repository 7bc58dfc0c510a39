/** What the protocols work with. Nothing in it changes between requests: all state is in the store. */

import type { Secret } from "../crypto/secret.ts";
import type { Authority } from "../issuer/authority.ts";
import type { Identity } from "../issuer/identity.ts";
import type { Ledger } from "../issuer/ledger/ledger.ts";
import type { Project } from "../issuer/project.ts";
import type { Store } from "../store/store.ts";
import type { VerificationResult } from "../verifier/result.ts";
import type { Model } from "../vocab/model.ts";
import type { Records } from "./issuance/records.ts";
import type { LoginProvider } from "./login/provider.ts";
import type { Client } from "./presentation/client.ts";
import type { OwnVerifier } from "./presentation/own-verifier.ts";
import type { WalletRules } from "./wallet-checks/rules.ts";

export interface ServiceContext {
  /** The service's public address, with no closing slash. */
  readonly url: string;
  readonly model: Model;
  /** What pages and wallets call whoever runs the service. */
  readonly name?: Project["name"];
  readonly store: Store;
  /** The store's. In a service that only verifies it is just a salt, so all that is sealed also needs a caller's secret. */
  readonly secret: Secret;
  now(): Date;
  /** The same time, in seconds since 1970. */
  seconds(): number;
}

export interface IssuanceContext extends ServiceContext {
  readonly ledger: Ledger;
  readonly identity: Identity;
  readonly issuer: Authority;
  readonly walletRules: WalletRules;
  readonly records: Records;
  readonly login?: LoginProvider;
}

export interface PresentationContext extends ServiceContext {
  readonly verifier: OwnVerifier;
  readonly client: Client;
  /** Told of each verdict on a wallet's answer. */
  countVerdict(result: VerificationResult): void;
}
