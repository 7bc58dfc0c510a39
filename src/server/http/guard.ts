/** What a request must pass before any route sees it. */
import { isIP } from "node:net";
import type { MiddlewareHandler } from "hono";
import { ClaimsmithError } from "../../errors.ts";
import { originOf } from "../../issuer/identity.ts";
import { isIssuing, type ServiceCore } from "../core.ts";
import { identifyCallers } from "./callers.ts";
import { type AppEnv, type Call, hostOf, isApiCall } from "./env.ts";
import { limitRate } from "./rate-limit.ts";

/** A page that rebinds its own name to our address still sends that name. An IP address can't be rebound. */
function hostCheck(core: ServiceCore): (c: Call) => void {
  const {
    url,
    options: { allowedHosts = [] },
  } = core;
  const own = [url, (isIssuing(core) && originOf(core.identity.id)) || url].map(
    (address) => new URL(address).hostname,
  );
  const names = new Set(["localhost", ...own, ...allowedHosts.map((name) => name.toLowerCase())]);
  return (c) => {
    const name = hostOf(c).replace(/:\d+$/, "");
    if (names.has(name) || isIP(name.replace(/^\[(.*)\]$/, "$1")) !== 0) return;
    throw new ClaimsmithError(
      "unknown_host",
      "The service does not answer to this host name. Put it in the service's URL, or allow it with --allow-host.",
    );
  };
}

function refuseCrossSite(c: Call, publicOrigin: string): void {
  const site = c.req.header("sec-fetch-site");
  const origin = c.req.header("origin");
  const isOwn =
    site === undefined
      ? origin === undefined || origin === publicOrigin || origin.replace(/^https?:\/\//, "") === hostOf(c)
      : site === "same-origin" || site === "none";
  if (!isOwn)
    throw new ClaimsmithError("cross_site_request", "The API takes no requests from other sites' pages.");
}

/** `isPublic` tells the few paths under `/api` that answer a caller who is not signed in. */
export function guard(core: ServiceCore, isPublic: (path: string) => boolean): MiddlewareHandler<AppEnv> {
  const checkHost = hostCheck(core);
  const callerOf = identifyCallers(core);
  const countRequest = limitRate(core.options);
  const { origin } = new URL(core.url);
  return async (c, next) => {
    // Probes come often and under any name, and learn nothing.
    if (c.req.path === "/health") return next();
    checkHost(c);
    if (!isApiCall(c)) {
      countRequest(c);
      return next();
    }
    refuseCrossSite(c, origin);
    const caller = await callerOf(c);
    c.set("caller", caller);
    if (caller !== undefined) return next();
    countRequest(c);
    if (isPublic(c.req.path) && c.req.header("authorization") === undefined) return next();
    c.header("www-authenticate", "Bearer");
    throw new ClaimsmithError(
      "unauthorized",
      'Send an API token that has neither expired nor been revoked, as "Authorization: Bearer <token>".',
    );
  };
}
