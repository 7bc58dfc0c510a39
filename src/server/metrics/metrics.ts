/**
 * What this copy of the service has done since it started. Every label comes from a fixed set of ours, so none can
 * hold personal data, and no caller can make the set grow.
 */
import { matchedRoutes } from "hono/route";
import type { LastActivity } from "../../issuer/last-activity.ts";
import type { VerificationResult } from "../../verifier/result.ts";
import type { Call } from "../http/env.ts";
import { counter, gauge, histogram } from "./exposition.ts";

const METHODS = ["GET", "HEAD", "POST", "OPTIONS"];
const LATENCY_BOUNDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export class Metrics {
  readonly #requests = counter("claimsmith_http_requests_total", "Requests answered.");
  readonly #latencies = histogram(
    "claimsmith_http_request_duration_seconds",
    "Time taken to answer.",
    LATENCY_BOUNDS,
  );
  readonly #refusals = counter(
    "claimsmith_refusals_total",
    "Requests that were refused or failed, by error code.",
  );
  readonly #verdicts = counter("claimsmith_verifications_total", "Credentials and wallets' answers checked.");
  readonly #refusedVerdicts = counter(
    "claimsmith_verification_refusals_total",
    "Checks that refused, by the code of the first error.",
  );

  countRequest(c: Call, seconds: number): void {
    // The route that was asked for, even where a guard answered before it, without the patterns of its parameters.
    const route =
      matchedRoutes(c)
        .find(({ method }) => method !== "ALL")
        ?.path.replace(/\{.*\}/, "") ?? "other";
    const method = METHODS.includes(c.req.method) ? c.req.method : "other";
    const failure = c.get("failure");
    this.#requests.add({ method, route, status: c.res.status });
    this.#latencies.add({ route }, seconds);
    if (failure !== undefined) this.#refusals.add({ code: failure.code });
  }

  countVerdict({ valid, errors: [first] }: VerificationResult): void {
    this.#verdicts.add({ result: valid ? "valid" : "refused" });
    if (first !== undefined) this.#refusedVerdicts.add({ code: first.code });
  }

  /** `now` is in seconds since 1970. */
  text({ syncs, publication }: LastActivity, now: number): string {
    const counted = [this.#requests, this.#latencies, this.#refusals, this.#verdicts, this.#refusedVerdicts];
    return [
      ...counted.map((metric) => metric.text()),
      gauge(
        "claimsmith_last_sync_age_seconds",
        "Time since the last sync of a credential type ended.",
        syncs.map(({ type, time }) => [{ type }, now - time]),
      ),
      gauge(
        "claimsmith_last_publication_age_seconds",
        "Time since the status lists were last published to a folder.",
        publication === undefined ? [] : [[{}, now - publication]],
      ),
    ].join("");
  }
}
