/** Every route says who may call it: one under `/api` by its `roles`, and any other by standing in this list. */
import { ClaimsmithError } from "../errors.ts";
import type { Api } from "./api/api.ts";
import type { App } from "./http/env.ts";

const PUBLIC_ROUTES: ReadonlySet<string> = new Set([
  // For anyone. The last one serves keys, metadata and the model's artifacts.
  "GET /health",
  "GET /openapi.json",
  "GET /status/:list{[1-9][0-9]*}",
  "GET /checker",
  "GET /checker/*",
  "GET /",
  "GET /*",
  // For wallets, which bring the codes and tokens of their own protocols.
  "GET /offers/:reference",
  "POST /par",
  "POST /token",
  "POST /nonce",
  "POST /credential",
  "GET /requests/:handle",
  "POST /responses/:handle",
  // For a browser on its way to a login and back.
  "GET /authorize",
  "GET /login/callback",
  "GET /login/style.css",
  "GET /staff/sign-in",
  "GET /staff/callback",
]);

/** The console's page, styles and scripts, which hold no data. */
const CONSOLE_FILE = /^GET \/console(\/|\/[\w/-]+\.\w+)?$/;

/** What every request passes through. */
const MIDDLEWARE = "ALL /*";

/** Stops the service from starting, since a route that was added in another way would check no role. */
export function checkRoutesDeclared(app: App, api: Api): void {
  const undeclared = app.routes
    .map(({ method, path }) => `${method} ${path}`)
    .filter((route) => route !== MIDDLEWARE && !api.access.has(route))
    .filter((route) => !PUBLIC_ROUTES.has(route) && !CONSOLE_FILE.test(route));
  if (undeclared.length > 0)
    throw new ClaimsmithError("internal_error", `No role is declared for ${undeclared.join(", ")}.`);
}
