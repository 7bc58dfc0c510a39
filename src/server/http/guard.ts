/** What a request must pass before any route sees it. */
import { hash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import type { MiddlewareHandler } from "hono";
import { ClaimsmithError } from "../../errors.ts";
import { originOf } from "../../issuer/identity.ts";
import type { Core } from "../core.ts";
import { type AppEnv, bearerToken, type Call, isApiCall } from "./env.ts";
import { limitRate } from "./rate-limit.ts";

const hostOf = (c: Call): string => (c.req.header("host") ?? new URL(c.req.url).host).toLowerCase();

/** A page that rebinds its own name to our address still sends that name. An IP address can't be rebound. */
function hostCheck({ url, identity, options: { allowedHosts = [] } }: Core): (c: Call) => void {
  const own = [url, originOf(identity.id) ?? url].map((address) => new URL(address).hostname);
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

/** Comparing digests hides the token's length too. */
function tokenCheck(apiToken: string): (c: Call) => boolean {
  const digestOf = (token: string): Buffer => hash("sha256", token, "buffer");
  const expected = digestOf(apiToken);
  return (c) => timingSafeEqual(digestOf(bearerToken(c) ?? ""), expected);
}

export function guard(core: Core): MiddlewareHandler<AppEnv> {
  const checkHost = hostCheck(core);
  const hasToken = tokenCheck(core.options.apiToken);
  const countRequest = limitRate(core.options);
  const { origin } = new URL(core.url);
  return (c, next) => {
    // Probes come often and under any name, and learn nothing.
    if (c.req.path === "/health") return next();
    checkHost(c);
    if (!isApiCall(c)) {
      countRequest(c);
      return next();
    }
    refuseCrossSite(c, origin);
    if (hasToken(c)) {
      c.set("caller", { actor: "token:CLAIMSMITH_API_TOKEN", roles: ["admin"] });
      return next();
    }
    countRequest(c);
    if (c.req.path === "/api/session" && bearerToken(c) === undefined) return next();
    c.header("www-authenticate", "Bearer");
    throw new ClaimsmithError("unauthorized", 'Send the API token as "Authorization: Bearer <token>".');
  };
}
