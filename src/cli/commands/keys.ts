import { Option } from "commander";
import { ALGORITHMS } from "../../crypto/algorithms.ts";
import type { CreateFlags } from "../keys/create.ts";
import type { RotateFlags } from "../keys/rotate.ts";
import type { WithdrawFlags } from "../keys/run-keys.ts";
import { issuerOption, jsonOption, keyOption, nowOption, storeOption } from "../options.ts";
import type { AddCommands } from "../program.ts";
import type { CommonFlags } from "../settings.ts";

const algorithmOption = (): Option =>
  new Option("--alg <alg>", "the signature algorithm").choices(ALGORITHMS);

export const addKeys: AddCommands = (program, context) => {
  const keys = program
    .command("keys")
    .description("create, rotate and withdraw signing keys")
    .examples("keys create --out issuer-key.jwk");
  keys
    .command("create")
    .description("make a new private key, in a file or a hardware module, and print its public half")
    .option("--out <file>", "a new file, which only you will be able to read")
    .exclusive("--key <uri>", "a PKCS#11 URI, or env:NAME that holds one, for a key inside a module", "out")
    .option("--passphrase <source>", "env:NAME or a file, with a passphrase that will encrypt the key file")
    .addOption(algorithmOption().default("ES256"))
    .addOption(jsonOption())
    .examples(
      "keys create --out issuer-key.jwk --alg ES256",
      "keys create --out issuer-key.pem --passphrase env:KEY_PASSPHRASE",
      "keys create --key 'pkcs11:token=registry;object=issuer?module-path=/usr/lib/hsm.so&pin-source=env:HSM_PIN'",
    )
    .action(async (flags: CreateFlags) => (await import("../keys/create.ts")).create(context, flags));
  keys
    .command("secret")
    .description("write a new random secret, which a store needs with a key in a hardware module")
    .requiredOption("--out <file>", "a new file, which only you will be able to read")
    .examples("keys secret --out store.secret")
    .action(async (flags: { out: string }) =>
      (await import("../keys/create.ts")).createSecret(context, flags),
    );

  const rotate = keys
    .command("rotate")
    .description("sign with a new key from now on, and keep publishing the old ones")
    .option(
      "--to <file>",
      "a key that you made, in any form that --key takes; without it, a new key takes the place of the present one",
    )
    .addOption(algorithmOption().conflicts("to"))
    .option("--new-secret <source>", "env:NAME or a file, with the store's secret from now on")
    .option("--new-passphrase <source>", "env:NAME or a file, with the passphrase of the key in --to")
    .option("--lost", "the present key is lost, so do without it (needs --to)")
    .examples(
      "keys rotate",
      "keys rotate --to certified-key.pem",
      "keys rotate --to env:HSM_KEY_URI --secret store.secret",
    )
    .action(async (flags: RotateFlags) => (await import("../keys/rotate.ts")).rotate(context, flags));
  const withdraw = keys
    .command("withdraw")
    .description("stop publishing a compromised key, and revoke all that it signed")
    .argument("<kid>", "as keys list shows it")
    // A thumbprint can start with a hyphen.
    .allowUnknownOption()
    .option("--reason <text>", "for the log")
    .examples("keys withdraw KID --reason 'laptop stolen'")
    .action(async (kid: string, flags: WithdrawFlags) =>
      (await import("../keys/run-keys.ts")).withdraw(context, kid, flags),
    );
  const list = keys
    .command("list")
    .description("show each key of the store and its state")
    .examples("keys list")
    .action(async (flags: CommonFlags) => (await import("../keys/run-keys.ts")).list(context, flags));
  for (const command of [rotate, withdraw, list])
    command.addOptions(storeOption, issuerOption, keyOption, nowOption, jsonOption);
};
