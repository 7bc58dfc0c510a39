/** A verifier that also trusts the service's own issuer, if it has one, by the keys in its store as they are now. */

import { setImmediate } from "node:timers/promises";
import { readClock } from "../../clock.ts";
import { StatusReader } from "../../issuer/status/own-status.ts";
import { StoreAdmin } from "../../issuer/store-admin.ts";
import type { Json } from "../../json.ts";
import type { Store } from "../../store/store.ts";
import type { VerifierOptions } from "../../verifier/options.ts";
import { withOwnIssuer } from "../../verifier/trust/own-issuer.ts";
import { allModels } from "../../verifier/trust/read-models.ts";
import { readTrust, type Trust } from "../../verifier/trust/read-trust.ts";
import { createVerifier, type Verifier } from "../../verifier/verifier.ts";
import type { Model } from "../../vocab/model.ts";

const KEYS_FRESH_MILLISECONDS = 1000;

interface Current {
  readonly verifier: Verifier;
  readonly trust: Trust;
  readonly keyStates: string;
  readonly readAt: number;
}

export interface OwnVerifier extends Verifier {
  /** The service's own model, and then those of the issuers that it trusts. */
  readonly models: readonly Model[];
  /** Whom it trusts, with the own issuer's keys as they are now. It is the same object until they change. */
  currentTrust(): Promise<Trust>;
  /** Whether any credential with this `vct` could pass. */
  knowsType(vct: string): boolean;
  /** The authority key identifiers, in base64url, in the `x5c` of a credential that has passed. */
  authoritiesOf(issuer: string, x5c: Json | undefined): Promise<string[]>;
}

export async function createOwnVerifier(
  options: Partial<VerifierOptions> & { readonly id?: string },
  model: Model,
  store: Store,
): Promise<OwnVerifier> {
  const { id, trust = { issuers: [] }, system, to, shacl, anyType, network, now } = options;
  // As given, so that a fault is reported at its own place.
  const policies = await readTrust(trust, model);
  const models = [model, ...policies.flatMap((policy) => allModels(policy.models))];
  const statuses = new StatusReader(store);

  async function load(previous?: Current): Promise<Current> {
    const readAt = performance.now();
    const rows = id === undefined ? [] : await new StoreAdmin(store).keyStates();
    const keyStates = JSON.stringify(rows.map(({ key, state }) => [key.kid, state]));
    if (previous?.keyStates === keyStates) return { ...previous, readAt };
    const withOwn = id === undefined ? trust : withOwnIssuer(trust, id, rows);
    const verifier = await createVerifier({
      model,
      trust: withOwn,
      ownStatus: id === undefined ? undefined : (...entry) => statuses.statusAt(...entry),
      // The service also issues in `system`, and a type outside the model has no codes to map.
      system: anyType ? undefined : system,
      to,
      shacl,
      anyType,
      network,
      now,
    });
    return { verifier, trust: withOwn, keyStates, readAt };
  }

  let current = await load();
  let loading: Promise<void> | undefined;
  function refresh(): Promise<void> {
    loading ??= load(current)
      .then((loaded) => {
        current = loaded;
      })
      .finally(() => {
        loading = undefined;
      });
    return loading;
  }

  let turn: Promise<void> | undefined;
  /** Requests that came in together then pass each check together, which keeps its code in the processor's cache. */
  function endOfTurn(): Promise<void> {
    turn ??= setImmediate().then(() => {
      turn = undefined;
    });
    return turn;
  }

  return {
    models,
    currentTrust: () => refresh().then(() => current.trust),
    knowsType: (vct) => anyType === true || models.some((known) => known.typeWithVct(vct) !== undefined),
    async authoritiesOf(issuer, x5c) {
      if (x5c === undefined) return [];
      const { ownAuthorities, provenAuthorities } = await import("./authorities.ts");
      const policy = policies.find((other) => other.id === issuer);
      if (issuer === id) return ownAuthorities(x5c);
      return policy === undefined ? [] : provenAuthorities(x5c, policy.mechanism, readClock(now));
    },
    async verify(token, call) {
      await endOfTurn();
      if (performance.now() - current.readAt > KEYS_FRESH_MILLISECONDS) await refresh();
      const { verifier } = current;
      const result = await verifier.verify(token, call);
      if (result.errors[0]?.code !== "invalid_signature") return result;
      // Another copy may have begun to sign with a new key a moment ago.
      await refresh();
      return current.verifier === verifier ? result : current.verifier.verify(token, call);
    },
  };
}
