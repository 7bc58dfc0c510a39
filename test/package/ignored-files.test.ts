/** Git itself judges the .gitignore that `init` writes, so this is in the suite that needs git. */
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { newProject } from "../support/project.ts";

const PRIVATE = [
  ...["issuer-key.jwk", "issuer-key.pem", "new.jwk", "request.pem", "tls.key", "store.secret", ".env"],
  ...["claimsmith.db", "claimsmith.db-wal", "claimsmith.db.bak", "backups/store-2026-01-01.db"],
  ...["registry.csv", "births.xlsx", "births.ods", "people.tsv", "people.ndjson", "exports/north.csv.gz"],
  ...["credentials.jsonl", "issued/run/part-00001.jsonl", "issued/run.rejects.1.csv", "presentations.txt"],
  ...["cards.html", "letters-pins-2.html", "codes/row-2.svg", "public/cards.html"],
];
const SHARED = [
  ...["claimsmith.yaml", "trust.yaml", "mapping.yaml", "model/_meta.yaml", "issuers/births/model.json"],
  ...["public/status/1", "public/.well-known/jwks.json", "public/index.html", "public/checker/index.html"],
  ...["public/reference/en/concepts/Person.html", "public/model/reference/fr/crosswalk.html", "logo.svg"],
];

test("git ignores a project's keys, stores and personal data, and keeps its settings and public files", async () => {
  const { cwd } = await newProject();
  const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8", stdio: "pipe" });
  git("init", "--quiet");
  const ignored = git("-c", "core.excludesFile=", "check-ignore", ...PRIVATE, ...SHARED);
  expect(ignored.trimEnd().split("\n")).toEqual(PRIVATE);
});
