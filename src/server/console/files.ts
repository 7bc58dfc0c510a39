/** The console's page, styles and script. They hold no data, so they need no token. */

import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { getMimeType } from "hono/utils/mime";
import { cannot } from "../../errors.ts";
import { packagePath, requireInstalled } from "../../package-files.ts";
import type { App } from "../http/env.ts";

const STATIC = "assets/console/static";
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; frame-src 'self'; " +
  "form-action 'none'; base-uri 'none'; frame-ancestors 'none'";
/** Pages to print carry their own styles. They are shown in a frame of the console, where no script runs. */
const SHEETS_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'";

/** Each file gets a route of its own, so no part of a request ever names a path on disk. */
export function addConsoleFiles(app: App): void {
  requireInstalled("the service's pages");
  const files = [
    ...readdirSync(packagePath(STATIC)).map((name) => ({ name, folder: STATIC })),
    { name: "frame.css", folder: "assets/site" },
    { name: "main.js", folder: "dist/web/console" },
  ];
  for (const { name, folder } of files) {
    const mediaType = getMimeType(name);
    if (mediaType === undefined) continue;
    const policy = name === "sheets.html" ? SHEETS_POLICY : PAGE_POLICY;
    const headers = { "content-type": mediaType, "content-security-policy": policy };
    let text: string | undefined;
    app.get(`/console/${name === "index.html" ? "" : name}`, async (c) => {
      text ??= await readFile(packagePath(folder, name), "utf8").catch(cannot("read", `${folder}/${name}`));
      return c.body(text, 200, headers);
    });
  }
  // The page's links are relative, so it needs the closing slash.
  app.get("/console", (c) => c.redirect("console/", 308));
}
