import { Hono } from "hono";
import { createApp } from "./app.ts";
import { isIssuing, type ServiceCore } from "./core.ts";
import { openCore } from "./open-core.ts";
import type { ServiceOptions, VerifyOnlyOptions } from "./options.ts";
import { rootDocuments } from "./public/documents.ts";
import { startSweeping } from "./sweep.ts";

/**
 * A running service. Get one from `createService`, and close it when done.
 *
 * @example
 * const health = await service.fetch(new Request(`${url}/health`));
 */
export interface Service {
  /** To mount with `route("/", service.app)`. It takes the path of `url`, and its own well-known addresses. */
  readonly app: Hono<{ Bindings: object }>;
  /** Answers one request. `env` is what `@hono/node-server` passes, and tells the caller's address. */
  fetch(request: Request, env?: object): Response | Promise<Response>;
  /** For the operator, at start: such as the rules that a look-up in a database does not check. */
  readonly warnings: readonly string[];
  /** Stops the sweep of what has expired, and closes the store. */
  close(): Promise<void>;
}

/**
 * Opens what `claimsmith serve` serves, for your own HTTP server.
 *
 * @example
 * const service = await createService({ id, key, store: "claimsmith.db", url, apiToken });
 * serve({ fetch: service.fetch, port: 8080 }); // from @hono/node-server
 */
export async function createService(options: ServiceOptions | VerifyOnlyOptions): Promise<Service> {
  return startService(await openCore(options));
}

/** @internal */
export async function startService(core: ServiceCore): Promise<Service> {
  const { fetch } = createApp(core);
  // Handing requests over, rather than merging routes, keeps our guards and headers off the host's own routes.
  const app = new Hono<{ Bindings: object }>();
  for (const path of [`${core.basePath}/*`, ...(isIssuing(core) ? rootDocuments(core).keys() : [])])
    app.all(decodeURI(path), (c) => fetch(c.req.raw, c.env));

  const stopSweeping = await startSweeping(core);
  let closing: Promise<void> | undefined;
  return {
    app,
    fetch,
    warnings: core.warnings,
    close() {
      closing ??= stopSweeping().then(core.close);
      return closing;
    },
  };
}
