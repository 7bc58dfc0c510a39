/** The frame of the small pages that a person sees around a sign-in, in their browser's language. */
import { readFileSync } from "node:fs";
import { accepts } from "hono/accepts";
import { html } from "hono/html";
import { issuerNameIn } from "../../openid4vc/issuance/metadata.ts";
import { packagePath } from "../../package-files.ts";
import { isIssuing, type ServiceCore } from "../core.ts";
import type { App, Call } from "./env.ts";

const LANGUAGES = ["en", "fr", "es"] as const;

type Language = (typeof LANGUAGES)[number];
export type Page = ReturnType<typeof html>;

const isLanguage = (tag: string): tag is Language => LANGUAGES.some((language) => language === tag);

export function languageOf(c: Call): Language {
  const chosen = accepts(c, {
    header: "Accept-Language",
    supports: [...LANGUAGES],
    default: "en",
    match: (wanted) =>
      wanted
        .toSorted((a, b) => b.q - a.q)
        .map(({ type }) => type.toLowerCase().split("-")[0] ?? "")
        .find(isLanguage) ?? "en",
  });
  return isLanguage(chosen) ? chosen : "en";
}

export function page(core: ServiceCore, language: Language, title: string, body: Page): Page {
  // With no name given, an issuer goes by its model's. A verifier's model is not its own.
  const owner = isIssuing(core) || core.name !== undefined ? issuerNameIn(core, language) : "";
  return html`<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${core.basePath}/login/style.css">
<main>
<p class="issuer"><bdi>${owner}</bdi></p>
<h1>${title}</h1>
${body}
</main>
</html>`;
}

export function addPageStyle(app: App): void {
  const style = ["site/frame.css", "login/login.css"].map((name) =>
    readFileSync(packagePath("assets", name), "utf8"),
  );
  app.get("/login/style.css", (c) =>
    c.body(style.join(""), 200, {
      "content-type": "text/css; charset=utf-8",
      "cache-control": "public, max-age=300",
    }),
  );
}
