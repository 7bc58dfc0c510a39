/** What anyone may read. */

import { compress } from "hono/compress";
import { etag, RETAINED_304_HEADERS } from "hono/etag";
import { getPath } from "hono/utils/url";
import { ClaimsmithError } from "../../errors.ts";
import { statusListReader } from "../../issuer/status/live-lists.ts";
import { lengthOf } from "../../openid4vc/duration.ts";
import { canIssue } from "../../openid4vc/upkeep.ts";
import type { Core, ServiceCore } from "../core.ts";
import { type App, isApiCall } from "../http/env.ts";
import { rootDocuments } from "./documents.ts";
import { publicFiles } from "./files.ts";

const ALWAYS_FRESH = { "cache-control": "no-cache" };
/** Short, since a withdrawn key stays in caches for this long. */
const BRIEFLY_CACHEABLE = { "cache-control": "public, max-age=60" };
const CACHEABLE = { "cache-control": "public, max-age=300" };

export function addPublicRoutes(app: App, core: ServiceCore, describeApi: () => object): void {
  // A copy whose signing key was rotated away still verifies and serves lists, so it stays in service.
  app.get("/health", async (c) => c.json({ status: "ok", can_issue: await canIssue(core) }));

  app.get("/openapi.json", (c) => c.json(describeApi(), 200, CACHEABLE));
}

export function addIssuerDocuments(app: App, core: Core): void {
  const { store, identity, model, basePath } = core;
  const { listsValidFor: life } = core.options;
  const readList = statusListReader(
    store,
    identity,
    core.seconds,
    life === undefined ? undefined : lengthOf(life),
  );
  const gzip = compress({ encoding: "gzip", contentTypeFilter: /^application\/statuslist\+jwt/ });
  const tagged = etag({ retainedHeaders: [...RETAINED_304_HEADERS, "access-control-allow-origin"] });
  app.get("/status/:list{[1-9][0-9]*}", gzip, tagged, async (c) => {
    // Today's list must not pass for an earlier day's (Token Status List, "Historical Resolution").
    if (c.req.query("time") !== undefined)
      throw new ClaimsmithError("not_implemented", "Lists are served only as they are now, with no time.");
    const token = await readList(Number(c.req.param("list")));
    if (token === undefined) return c.notFound();
    return c.body(token, 200, { ...ALWAYS_FRESH, "content-type": "application/statuslist+jwt" });
  });

  const documents = rootDocuments(core);
  // Built at first need: a large model takes seconds, and many services are never asked.
  let files: ReturnType<typeof publicFiles> | undefined;
  app.get("/*", async (c) => {
    if (isApiCall(c)) return c.notFound();
    const { pathname } = new URL(c.req.url);
    // The site's links are relative, so its front page needs the closing slash.
    if (pathname === basePath) return c.redirect(`${basePath}/`, 308);
    const document = await (documents.get(pathname) ?? documents.get(basePath + pathname))?.();
    if (document !== undefined) return c.json<object>(document, 200, BRIEFLY_CACHEABLE);
    if (pathname.startsWith("/.well-known/")) return c.notFound();

    files ??= publicFiles(model);
    const file = (await files).get(c.req.path) ?? (await files).get(getPath(c.req.raw));
    if (file === undefined) return c.notFound();
    return c.body(file.text, 200, { ...CACHEABLE, "content-type": file.mediaType });
  });
}
