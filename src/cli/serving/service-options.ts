/** From flags and files to the service's options. */
import { dirname, resolve } from "node:path";
import { ClaimsmithError } from "../../errors.ts";
import type { ServiceOptions } from "../../server/options.ts";
import type { Trust } from "../../verifier/trust/read-trust.ts";
import type { Model } from "../../vocab/model.ts";
import { readTypedFile } from "../../vocab/yaml/text-file.ts";
import { readYamlFile } from "../../vocab/yaml/value.ts";
import type { Context } from "../context.ts";
import { readKeyFile } from "../key-file.ts";
import { openVerifier } from "../open-verifier.ts";
import { openModel, requireSetting, type Settings } from "../settings.ts";
import { storeAddress } from "../store-address.ts";
import { DEFAULT_STORE } from "./defaults.ts";
import type { ServeFlags } from "./run-serve.ts";

async function readTrustFile(context: Context, model: Model, file: string): Promise<Trust> {
  // This reports each fault with its line, and so stands behind the cast.
  await openVerifier(context, model, file, {});
  const path = context.path(file);
  const { issuers } = (await readYamlFile(path, file)).toJson() as unknown as Trust;
  const withTexts = issuers.map(async ({ certificates: named, ...entry }) => ({
    ...entry,
    certificates:
      named === undefined || named.includes("-----BEGIN")
        ? named
        : await readTypedFile(resolve(dirname(path), named), named),
  }));
  return { issuers: await Promise.all(withTexts) };
}

export async function readServiceOptions(
  context: Context,
  settings: Settings,
  flags: ServeFlags,
): Promise<Omit<ServiceOptions, "url" | "apiToken">> {
  const { requestKey, requestCertificate } = flags;
  if (requestKey !== undefined && requestCertificate === undefined)
    throw new ClaimsmithError("invalid_argument", "--request-key needs --request-certificate.");
  const readText = (file: string): Promise<string> => readTypedFile(context.path(file), file);
  const id = requireSetting(settings, "issuer");
  const key = await readKeyFile(context, requireSetting(settings, "key"));
  const model = await openModel(context, settings);
  const { system, keepCodes, to, shacl, anyType, clientIdPrefix, responseMode, trustProxy, rateLimit, now } =
    flags;
  return {
    model,
    id,
    key,
    certificate: settings.certificate === undefined ? undefined : await readText(settings.certificate),
    store: storeAddress(context, { store: settings.store ?? DEFAULT_STORE }),
    trust: settings.trust === undefined ? undefined : await readTrustFile(context, model, settings.trust),
    requestSigner:
      requestCertificate === undefined
        ? undefined
        : {
            key: requestKey === undefined ? key : await readKeyFile(context, requestKey),
            certificate: await readText(requestCertificate),
          },
    allowedHosts: flags.allowHost,
    system,
    keepCodes,
    to,
    shacl,
    anyType,
    clientIdPrefix,
    responseMode,
    trustProxy,
    rateLimit,
    now,
    log(entry) {
      if (!flags.quiet || entry.level === "error")
        context.environment.stderr.write(`${JSON.stringify(entry)}\n`);
    },
  };
}
