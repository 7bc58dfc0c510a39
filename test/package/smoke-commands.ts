// A run of each command, in order, in one project. A command in test/public-surface.txt that has none fails the test.

const ENROLLMENTS = "registry.csv --credential EnrollmentCredential --mapping mapping.yaml";

/** Files that the runs read, besides those of `init`. All records are made up. */
export const FILES = {
  "square.json": '{ "side": 3 }',
  "schemas/square.json": JSON.stringify({
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "Square",
    type: "object",
    properties: { side: { type: "integer" }, area: { type: "integer", expression: "side * side" } },
  }),
  "offices.csv": `!!ObjTables type='Schema'
!Name,!Type,!Parent,!Format,!Verbose name
Office,Class,,row,Office
code,Attribute,Office,String(primary=True),Code

!!ObjTables type='Data' class='Office'
!Code
N1
`,
};

/**
 * The command line, text that it must print, and its exit code if that is not 0. The sample has two bad rows, so
 * what reads it exits 1. A line that ends in & goes on until the test ends. STORE names an empty PostgreSQL store,
 * and a line that uses it is left out where there is none.
 */
export const COMMAND_RUNS = [
  ["init", "Made a project"],
  ["model check", "MyModel"],
  ["model check --model eudi-pid", "EUDI PID"],
  ["model build --site --out site", "index.html"],
  ["model template --credential EnrollmentCredential --out template.xlsx", "Wrote template.xlsx"],
  ["model types --out claims.d.ts", "claims.d.ts"],
  ["model export --format dde", "@graph"],
  ["model import schemas --base-uri https://example.gov/ --out imported", "imported"],
  ["model diff starter model", "myorg"],
  ["model merge imported starter --out merged", "merged"],
  ["codes enrollment-status IN --from myorg", "active"],
  ["eval square.json --schema schemas/square.json", "9"],
  ["dataset convert offices.csv --out offices.xlsx", "offices.xlsx"],
  ["dataset diff offices.csv offices.xlsx", "are the same"],
  ["mapping suggest registry.csv --credential EnrollmentCredential", "fields:"],
  [`validate ${ENROLLMENTS}`, "2 errors", 1],
  [`privacy ${ENROLLMENTS}`, "singled out", 1],
  [`map ${ENROLLMENTS} --to dci --allow-gaps --out mapped.xlsx`, "27 written", 1],
  [`issue ${ENROLLMENTS} --workers 2 --out credentials.jsonl`, "27 issued", 1],
  ["inspect credentials.jsonl", "given_name"],
  ["present credentials.jsonl --disclose age_over_18", "eyJ"],
  ["verify credentials.jsonl --workers 2 --shacl", "27 valid"],
  [`sync ${ENROLLMENTS}`, "27 unchanged", 1],
  ["sync --out-dir nightly --publish public --json", '"published":true', 1],
  ["runs", "27 issued"],
  ["status retire OldCredential", "no live credential", 2],
  [`offers ${ENROLLMENTS} --qr codes`, "27 offered", 1],
  ["status suspend 00731", "suspended"],
  ["status reinstate 00731", "valid (1 credential changed)"],
  [`issue ${ENROLLMENTS} --format paper --out cards.jsonl`, "27 issued", 1],
  ["print cards.jsonl --out cards.html", "27 cards"],
  ["replace 00732 --out card.jsonl", "issued a new one"],
  ["status revoke 00731", "revoked"],
  ["status show 00731", "revoked (manual)"],
  ["audit --record 00731", "command:"],
  ["doctor --offline", "example address", 1],
  ["tokens create desk --role verifier --valid-for P1Y", "claimsmith_"],
  ["tokens list", "desk"],
  ["tokens revoke desk", "is revoked"],
  ["tokens sign-out nobody", "nobody was signed out", 2],
  ["status publish --out public", "1 status list"],
  ["checker --status-list public/status/1 --out public/checker", "1 issuer"],
  ["store backup backup.db", "checked all"],
  ["store copy backup.db restored.db", "checked all"],
  ["store recover public --store restored.db", "Read 1 status list"],
  ["store forget 00731 --store restored.db", "forgotten"],
  ["store prune --store restored.db", "Dropped"],
  ["worker --store env:STORE &"],
  [`issue ${ENROLLMENTS} --store env:STORE --distribute`, "27 issued", 1],
  [`issue ${ENROLLMENTS} --store env:STORE --distribute --out-dir parts --part-rows 10`, "27 issued", 1],
  ["sync --store env:STORE --distribute --out-dir parted", "27 unchanged", 1],
  ["keys secret --out store.secret", "store.secret"],
  ["keys create --key pkcs11:object=a?module-path=/none.so", "npm install pkcs11js", 2],
  ["keys create --out next.jwk", "P-256"],
  ["keys rotate --to next.jwk", "Only next.jwk signs now"],
  ["keys list --key next.jwk", "retired"],
  ["keys withdraw --key next.jwk -- FIRST_KID", "revoked"],
];
