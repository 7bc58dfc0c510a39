import { existsSync } from "node:fs";
import { appendFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { createKey, type Jwk, publicKeyOf } from "../crypto/keys.ts";
import { ClaimsmithError, fileError } from "../errors.ts";
import { createIdentity, originOf } from "../issuer/identity.ts";
import { isSecureAddress } from "../openid4vc/secure-address.ts";
import { packagePath } from "../package-files.ts";
import type { Context } from "./context.ts";
import { writeKeyFile } from "./key-file.ts";
import { PROJECT_FILE } from "./settings.ts";

const KEY_FILE = "issuer-key.jwk";
const EXAMPLE_ORIGIN = "https://registry.example.gov";

// By kind of file, since users choose the names, and git keeps a file for good once it is committed.
const IGNORED = `
# claimsmith: keys and secrets
issuer-key*
*.jwk
*.pem
*.key
*.secret
.env
.env.*
# claimsmith: the store and its backups
*.db
*.db[-.]*
# claimsmith: registries and their refused rows. Add yours if it has another ending, such as .json.
*.csv
*.tsv
*.xlsx
*.ods
*.ndjson
*.gz
# claimsmith: credentials, offers and printed pages, which hold personal data
*.jsonl
presentations.txt
row-*.svg
*.html
!/public/**/index.html
!/public/**/reference/**/*.html
`;

const readExample = (name: string): Promise<string> => readFile(packagePath("examples", name), "utf8");

async function projectFiles(issuer: string, key: Jwk): Promise<Record<string, string>> {
  const origin = originOf(issuer);
  // An issuer on this machine serves its own lists, so that a trial never sends a verifier to the example address.
  const address = origin ?? (isSecureAddress(issuer) ? new URL(issuer).origin : EXAMPLE_ORIGIN);
  // JSON's quoting is YAML's too.
  const id = JSON.stringify(issuer);
  return {
    [PROJECT_FILE]: `# Settings for commands run in this folder. A flag of the same name overrides a setting.
name: Example Registry # what wallets, cards and pages call you
issuer: ${id}
key: ${KEY_FILE}
store: claimsmith.db
${origin === undefined ? `url: ${address} # where you will serve the status lists\n` : ""}trust: trust.yaml
model: model
policy:
  stopped_records: refuse # no new credential for a record revoked or suspended by hand, without --include-stopped
  max_change: 10% # a sync that would revoke more, and over 20 records, needs --force
  spread_derived: P30D # reissue within this of an 18th birthday, so that the day of issue does not give it away
registries: # what "claimsmith sync --out-dir DIR" keeps in step
  EnrollmentCredential: { source: registry.csv, mapping: mapping.yaml, delivery: file }
`,
    "trust.yaml": `# Whom "claimsmith verify" trusts. It holds no secret: give it to those who check your credentials.
issuers:
  - id: ${id}
    keys:
      - ${JSON.stringify(publicKeyOf(key))}
`,
    "model/_meta.yaml": `# Your model: the starter, and whatever you add in concepts/, properties/, vocabularies/ and credentials/.
name: MyModel
base_uri: ${address}/model/
prefix: myorg
version: 0.1.0
maturity: draft
extends: starter
`,
    "model/vocabularies/enrollment-status.yaml": `# An example of adding your own system's codes to a vocabulary of the starter.
# Try: claimsmith codes enrollment-status --from myorg
id: enrollment-status
system_mappings:
  myorg:
    values:
      - { code: IN, maps_to: active }
      - { code: PAUSED, maps_to: suspended }
      - { code: OUT, maps_to: closed }
`,
    "registry.csv": await readExample("registry.csv"),
    "mapping.yaml": await readExample("mapping.yaml"),
  };
}

export async function createProject(context: Context, folder: string, issuer: string): Promise<void> {
  const key = await createKey();
  await createIdentity({ id: issuer, key });
  const files = await projectFiles(issuer, key);
  const taken = [KEY_FILE, ...Object.keys(files)]
    .map((name) => join(folder, name))
    .filter((file) => existsSync(context.path(file)));
  if (taken.length > 0) {
    throw new ClaimsmithError(
      "unwritable_file",
      `Nothing was written, because these files already exist: ${taken.join(", ")}.`,
    );
  }
  try {
    for (const [name, text] of Object.entries(files)) {
      const path = context.path(join(folder, name));
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, text, { flag: "wx" });
    }
    await appendFile(context.path(join(folder, ".gitignore")), IGNORED);
  } catch (error) {
    throw fileError("write", folder, error);
  }
  await writeKeyFile(context, join(folder, KEY_FILE), key);
  context.tell(`Made a project in ${folder}, with a registry of made-up people. From that folder, try:
  claimsmith issue registry.csv --credential EnrollmentCredential --mapping mapping.yaml --out credentials.jsonl
  claimsmith present credentials.jsonl --disclose age_over_18 > presentations.txt
  claimsmith verify presentations.txt`);
}
