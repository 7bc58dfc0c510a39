import { CLIENT_ID_PREFIXES, RESPONSE_MODES } from "../../openid4vc/presentation/modes.ts";
import {
  certificateOption,
  issuerOption,
  jsonOption,
  keyOption,
  modelOption,
  nowOption,
  parseDuration,
  parserOf,
} from "../options.ts";
import type { AddCommands } from "../program.ts";
import { DEFAULT_HOST, DEFAULT_PORT, DEFAULT_STORE } from "../serving/defaults.ts";
import type { ServeFlags } from "../serving/run-serve.ts";

function wholeNumber(least: number, most: number): (text: string) => number {
  const fits = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
  const advice = `Write a whole number from ${least} to ${most}.`;
  return parserOf((text) => (fits(text) ? Number(text) : undefined), advice);
}

const ISSUING_FLAGS = [
  "issuer",
  "key",
  "secret",
  "certificate",
  "keepCodes",
  "listsValidFor",
  "requireDpop",
  "walletAttestation",
  "keyAttestation",
  "keyStorage",
  "userAuthentication",
  "attestationPurpose",
];

export const addServe: AddCommands = (program, context) => {
  program
    .command("serve")
    .description("run the service: wallets, the JSON API, status lists and the model's artifacts")
    .exclusive(
      "--verify-only",
      "check the credentials of the issuers in --trust, with no issuer and no signing key",
      ...ISSUING_FLAGS,
    )
    .option("--port <number>", "the port, or 0 for any that is free", wholeNumber(0, 65_535), DEFAULT_PORT)
    .option("--host <address>", "the address to listen on", DEFAULT_HOST)
    .option("--url <url>", "the public address, which credentials carry (default: where it listens)")
    .option("--store <address>", `a SQLite file, a postgres:// URL, or env:NAME (default: ${DEFAULT_STORE})`)
    .addOptions(issuerOption, keyOption, certificateOption)
    .option("--trust <file>", "issuers to trust besides the service's own (YAML or JSON)")
    .option("--system <name>", "whose codes subjects and credentials use, where nothing else says")
    .option("--keep-codes", "sign a subject's own codes, not canonical ones")
    .option("--to <system>", "give verified claims in this system's codes")
    .option("--shacl", "also check the SHACL shapes")
    .option("--any-type", "accept types outside the model, and skip the model's checks")
    .option(
      "--request-certificate <file>",
      "a certificate chain in PEM, with which requests to wallets are signed",
    )
    .option("--request-key <file>", "its private key, in any form that --key takes (default: the issuer's)")
    .choice("--client-id-prefix <prefix>", "how requests name the service", CLIENT_ID_PREFIXES)
    .choice("--response-mode <mode>", "how wallets answer (default: direct_post)", RESPONSE_MODES)
    .option(
      "--verifier-info <file>",
      "attestations about this verifier, a JSON list that goes into every request",
    )
    .choice("--profile <name>", "set all that this profile demands, or say what is missing", ["haip"])
    .option("--require-dpop", "give wallets no bearer access token")
    .option("--wallet-attestation <file>", "serve only wallets attested under these roots, in PEM")
    .option("--key-attestation <file>", "bind credentials only to keys attested under these roots, in PEM")
    .option(
      "--key-storage <level...>",
      "what a key attestation must say of the keys' storage, such as iso_18045_high",
    )
    .option("--user-authentication <level...>", "what it must say of how the wallet checks its user")
    .option(
      "--attestation-purpose <oid...>",
      "purposes that an attester's critical extended key usage may name",
    )
    .choice(
      "--checker <issuers>",
      "whom the public page at /checker/ trusts (default: own, or else trusted)",
      ["own", "trusted", "none"],
    )
    .option(
      "--lists-valid-for <duration>",
      "how long its status lists can be used offline (default: PT1H)",
      parseDuration,
    )
    .option("--allow-host <name...>", "further host names to answer to")
    .option("--trust-proxy", "take the caller's address from X-Forwarded-For")
    .option("--rate-limit <number>", "requests a minute from one address (default: 600)", wholeNumber(1, 1e9))
    .option("--quiet", "log only failures of the service itself")
    .addOptions(modelOption, nowOption, jsonOption)
    .addHelpText(
      "after",
      '\nCalls under /api need a token from "tokens create", or the admin\'s in CLAIMSMITH_API_TOKEN. With neither, one is made and shown.',
    )
    .examples(
      "serve",
      "serve --verify-only --trust trust.yaml",
      "serve --host 0.0.0.0 --url https://registry.example.gov --store env:DATABASE_URL --trust-proxy",
    )
    .action(async (flags: ServeFlags) => {
      const { runServe } = await import("../serving/run-serve.ts");
      await runServe(context, flags);
    });
};
