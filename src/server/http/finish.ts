/** What every response gets, refusals included: security headers and a line in the log. */
import type { MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import type { Core } from "../core.ts";
import type { AppEnv } from "./env.ts";

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join("; ");

const HEADERS = Object.entries({
  "content-security-policy": CONTENT_SECURITY_POLICY,
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-opener-policy": "same-origin",
});

export function finishResponses({ options: { log }, url, now }: Core): MiddlewareHandler<AppEnv> {
  const isHttps = url.startsWith("https:");
  return async (c, next) => {
    const start = performance.now();
    await next();
    const { headers, status } = c.res;
    for (const [name, value] of HEADERS) headers.set(name, value);
    if (isHttps) headers.set("strict-transport-security", "max-age=31536000");
    // Most answers hold a secret or personal data, so a route has to ask to be cached.
    if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
    log?.({
      time: now().toISOString(),
      level: status >= 500 ? "error" : "info",
      event: "request",
      method: c.req.method,
      // A path can hold an offer's secret or a result's id.
      route: routePath(c),
      status,
      ms: Math.round((performance.now() - start) * 10) / 10,
      ...c.get("failure"),
    });
  };
}
