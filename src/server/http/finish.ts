/** What every response gets, refusals included: security headers, a line in the log and a count in the metrics. */
import type { MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import { secureHeaders } from "hono/secure-headers";
import type { ServiceCore } from "../core.ts";
import type { AppEnv } from "./env.ts";

const USUAL_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
  "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

export function securityHeaders({ url }: ServiceCore): MiddlewareHandler<AppEnv> {
  return secureHeaders({
    strictTransportSecurity: url.startsWith("https:") && "max-age=31536000",
    // Other sites load the public documents.
    crossOriginResourcePolicy: false,
  });
}

export function finishResponses({ options: { log }, now, metrics }: ServiceCore): MiddlewareHandler<AppEnv> {
  return async (c, next) => {
    const start = performance.now();
    await next();
    const { headers, status } = c.res;
    // Most answers hold a secret or personal data, so a route has to ask to be cached.
    if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
    if (!headers.has("content-security-policy")) headers.set("content-security-policy", USUAL_POLICY);
    const milliseconds = performance.now() - start;
    metrics.countRequest(c, milliseconds / 1000);
    log?.({
      time: now().toISOString(),
      level: c.get("failure")?.cause === undefined ? "info" : "error",
      event: "request",
      method: c.req.method,
      // A path can hold an offer's secret or a result's id.
      route: routePath(c),
      status,
      ms: Math.round(milliseconds * 10) / 10,
      ...c.get("failure"),
    });
  };
}
