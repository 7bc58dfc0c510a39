/** The flags that set up a verifier. */
import { Option } from "commander";

export interface VerifierFlags {
  readonly system?: string;
  readonly to?: string;
  readonly shacl?: boolean;
  readonly anyType?: boolean;
  readonly statusList?: readonly string[];
  readonly status?: boolean;
  readonly now?: Date;
}

export function verifierOptions(): Option[] {
  return [
    new Option("--trust <file>", "the issuers to trust (YAML or JSON)"),
    new Option("--system <name>", "whose codes the credentials use, where the trust file does not say"),
    new Option("--to <system>", "give the claims in this system's codes"),
    new Option("--shacl", "also check the SHACL shapes"),
    new Option("--any-type", "accept types outside the model, and skip the model's checks"),
    new Option(
      "--status-list <file>",
      "a signed status list to use instead of fetching (repeatable)",
    ).argParser((file: string, earlier: string[] = []) => [...earlier, file]),
    new Option("--no-status", "do not check for revocation").conflicts("statusList"),
  ];
}
