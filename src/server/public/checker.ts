/** The checker's page, trusting the service's own issuer by its keys as they are now, or else the trust file's issuers. */
import { getMimeType } from "hono/utils/mime";
import type { Checker } from "../../checker/files.ts";
import type { Trust } from "../../verifier/trust/read-trust.ts";
import { type Core, isIssuing, type ServiceCore } from "../core.ts";
import type { App } from "../http/env.ts";

const CHECKER_PATH = "/checker/";

/** The page is public, so other issuers' entries, which may name private hosts, go into it only on request. */
function publishedTrust({ issuers }: Trust, { identity, url, options }: Core): Trust {
  const shown = issuers.filter(({ id }) => id === identity.id || options.checker === "trusted");
  return {
    issuers: shown.map((entry) =>
      entry.id === identity.id
        ? { ...entry, origins: [...(entry.origins ?? []), new URL(url).origin] }
        : entry,
    ),
  };
}

export function addChecker(app: App, core: ServiceCore): void {
  const { options, model, url } = core;
  if (options.checker === "none") return;
  let built: { readonly trust: Trust; readonly checker: Promise<Checker> } | undefined;

  async function build(trust: Trust): Promise<Checker> {
    const { buildChecker } = await import("../../checker/files.ts");
    const { name, system } = options;
    if (!isIssuing(core)) return buildChecker({ name, model, trust, system });
    const own = { id: core.identity.id, name, url };
    return buildChecker({ name, model, trust: publishedTrust(trust, core), system, own });
  }

  // The page's links are relative, so it needs the closing slash.
  app.get("/checker", (c) => c.redirect("checker/", 308));
  app.get(`${CHECKER_PATH}*`, async (c) => {
    const trust = await core.verifier.currentTrust();
    if (built?.trust !== trust) built = { trust, checker: build(trust) };
    const { files, contentSecurityPolicy } = await built.checker;
    const name = c.req.path.slice(CHECKER_PATH.length) || "index.html";
    const contents = files.get(name);
    if (contents === undefined) return c.notFound();
    return c.body(typeof contents === "string" ? contents : new Uint8Array(contents), 200, {
      "content-type": getMimeType(name) ?? "application/octet-stream",
      "content-security-policy": `${contentSecurityPolicy}; frame-ancestors 'none'`,
      "cache-control": "no-cache",
    });
  });
}
