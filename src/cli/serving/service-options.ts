/** From flags and files to the service's options. */

import type { SigningKey } from "../../crypto/signing-key.ts";
import { invalidArgument } from "../../errors.ts";
import { parseVerifierInfo } from "../../openid4vc/presentation/verifier-info.ts";
import type { AttestationOptions, WalletOptions } from "../../openid4vc/wallet-checks/rules.ts";
import { pick } from "../../pick.ts";
import type { CommonOptions, ServiceOptions, VerifyOnlyOptions } from "../../server/options.ts";
import { readTypedFile } from "../../vocab/yaml/text-file.ts";
import type { Context } from "../context.ts";
import { readIdentity, readKey } from "../key-file.ts";
import { openModel, type Settings } from "../settings.ts";
import { storeAddress } from "../store-access.ts";
import { readTrustFile } from "../trust-file.ts";
import { DEFAULT_STORE } from "./defaults.ts";
import { readLogin, readStaffLogin } from "./login-settings.ts";
import type { ServeFlags } from "./run-serve.ts";

/** The flags that are options of the service under the same name. */
export const PASSED_ON = [
  "system",
  "keepCodes",
  "listsValidFor",
  "to",
  "shacl",
  "anyType",
  "clientIdPrefix",
  "responseMode",
  "profile",
  "checker",
  "trustProxy",
  "rateLimit",
] as const;

/** All but what is known only once the port is open. */
type Unplaced<Options> = Omit<Options, "url" | "apiToken">;

const readText = (context: Context, file: string): Promise<string> => readTypedFile(context.path(file), file);

async function requestSigner(
  context: Context,
  settings: Settings,
  { requestKey, requestCertificate }: ServeFlags,
  issuersKey?: SigningKey,
): Promise<ServiceOptions["requestSigner"]> {
  if (requestCertificate === undefined) {
    if (requestKey === undefined) return undefined;
    throw invalidArgument("--request-key needs --request-certificate.");
  }
  const key = requestKey === undefined ? issuersKey : await readKey(context, requestKey, settings);
  if (key === undefined)
    throw invalidArgument("With --verify-only, --request-certificate needs --request-key.");
  return { key, certificate: await readText(context, requestCertificate) };
}

async function commonOptions(
  context: Context,
  settings: Settings,
  flags: ServeFlags,
): Promise<Unplaced<CommonOptions>> {
  const model = await openModel(context, settings);
  return {
    model,
    name: settings.project?.name,
    trust: settings.trust === undefined ? undefined : await readTrustFile(context, model, settings.trust),
    verifierInfo:
      flags.verifierInfo === undefined
        ? undefined
        : parseVerifierInfo(await readText(context, flags.verifierInfo), flags.verifierInfo),
    ...pick(flags, PASSED_ON),
    staffLogin: settings.staffLogin && (await readStaffLogin(context, settings.staffLogin)),
    allowedHosts: flags.allowHost,
    now: flags.now,
    log: logTo(context, flags.quiet === true),
  };
}

export async function readServiceOptions(
  context: Context,
  settings: Settings,
  flags: ServeFlags,
): Promise<Unplaced<ServiceOptions>> {
  const identity = await readIdentity(context, settings);
  return {
    ...(await commonOptions(context, settings, flags)),
    ...identity,
    ...settings.project,
    store: storeAddress(context, { store: settings.store ?? DEFAULT_STORE }),
    requestSigner: await requestSigner(context, settings, flags, identity.key),
    ...(await walletOptions(context, flags)),
    login: settings.login && (await readLogin(context, settings.login)),
  };
}

export async function readVerifyOnlyOptions(
  context: Context,
  settings: Settings,
  flags: ServeFlags,
): Promise<Unplaced<VerifyOnlyOptions>> {
  const { trust, checker, ...common } = await commonOptions(context, settings, flags);
  if (trust === undefined)
    throw invalidArgument(
      '--verify-only needs --trust FILE, which lists the issuers to trust. "claimsmith trust add URL" drafts one.',
    );
  if (checker === "own")
    throw invalidArgument("With --verify-only there is no own issuer, so --checker is trusted or none.");
  return {
    ...common,
    verifyOnly: true,
    trust,
    checker,
    store: settings.store === undefined ? undefined : storeAddress(context, settings),
    requestSigner: await requestSigner(context, settings, flags),
  };
}

async function walletOptions(context: Context, flags: ServeFlags): Promise<WalletOptions> {
  const { requireDpop, walletAttestation, keyAttestation, keyStorage, userAuthentication } = flags;
  if ((keyStorage ?? userAuthentication) !== undefined && keyAttestation === undefined)
    throw invalidArgument("--key-storage and --user-authentication need --key-attestation.");
  const rootsIn = async (file: string): Promise<AttestationOptions> => ({
    certificates: await readText(context, file),
    extendedKeyUsages: flags.attestationPurpose,
  });
  return {
    requireDpop,
    walletAttestation: walletAttestation === undefined ? undefined : await rootsIn(walletAttestation),
    keyAttestation:
      keyAttestation === undefined
        ? undefined
        : { ...(await rootsIn(keyAttestation)), keyStorage, userAuthentication },
  };
}

/** The lines of one turn of the event loop are written together, which saves a system call for each. */
function logTo({ environment: { stderr } }: Context, errorsOnly: boolean): ServiceOptions["log"] {
  const lines: string[] = [];
  return (entry) => {
    if (errorsOnly && entry.level !== "error") return;
    if (lines.push(`${JSON.stringify(entry)}\n`) === 1)
      setImmediate(() => stderr.write(lines.splice(0).join("")));
  };
}
