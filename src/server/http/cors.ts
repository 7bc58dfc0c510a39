import type { MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import type { AppEnv } from "./env.ts";

/** What is for staff, for probes, or for a person's own browser, and so for no other site's script. */
const CLOSED = /^\/(api|console|health|authorize|login|staff)(\/|$)/;

const anyOrigin = cors({
  allowMethods: ["GET", "POST"],
  allowHeaders: [
    "authorization",
    "content-type",
    "dpop",
    "if-none-match",
    "oauth-client-attestation",
    "oauth-client-attestation-pop",
  ],
  exposeHeaders: [
    "dpop-nonce",
    "etag",
    "oauth-client-attestation-challenge",
    "retry-after",
    "www-authenticate",
  ],
  maxAge: 3600,
});

/** The other routes take no cookies, so a wallet or verifier that runs in a page may call them and read refusals. */
export const allowOtherSites: MiddlewareHandler<AppEnv> = (c, next) =>
  CLOSED.test(c.req.path) ? next() : anyOrigin(c, next);
