import { TOKEN_VARIABLE } from "../../access/tokens.ts";
import { randomText } from "../../crypto/random.ts";
import { invalidArgument } from "../../errors.ts";
import { isIssuing, type ServiceCore } from "../../server/core.ts";
import { openCore } from "../../server/open-core.ts";
import type { ServiceOptions } from "../../server/options.ts";
import { type Service, startService } from "../../server/service.ts";
import { actorOf } from "../actor.ts";
import type { Context } from "../context.ts";
import { type CommonFlags, readSettings, type Settings } from "../settings.ts";
import { stopSignal } from "../stop-signal.ts";
import { type Listener, listen } from "./listener.ts";
import { type PASSED_ON, readServiceOptions, readVerifyOnlyOptions } from "./service-options.ts";
import { readVerifierSettings } from "./verifier-settings.ts";

export interface ServeFlags extends CommonFlags, Pick<ServiceOptions, (typeof PASSED_ON)[number]> {
  readonly verifyOnly?: boolean;
  readonly port: number;
  readonly host: string;
  readonly requestCertificate?: string;
  readonly requestKey?: string;
  readonly verifierInfo?: string;
  readonly requireDpop?: boolean;
  readonly walletAttestation?: string;
  readonly keyAttestation?: string;
  readonly keyStorage?: readonly string[];
  readonly userAuthentication?: readonly string[];
  readonly attestationPurpose?: readonly string[];
  readonly allowHost?: readonly string[];
  readonly quiet?: boolean;
}

const SAFE_TOKEN_LENGTH = 24;

/** An empty value is usually a secret that failed to load, so it is not taken as unset. */
export function apiTokenIn(variables: Context["environment"]["variables"]): string {
  if (variables[TOKEN_VARIABLE] !== "") return variables[TOKEN_VARIABLE] ?? randomText(32);
  throw invalidArgument(`${TOKEN_VARIABLE} is empty. Give it a value, or unset it.`);
}

function warningsFor(core: ServiceCore, settings: Settings, listener: Listener): string[] {
  const { url, options } = core;
  const warnings = [...core.warnings];
  if (settings.url === undefined) {
    warnings.push(
      isIssuing(core)
        ? `No url is set, so offers and credentials carry ${url} for good, and nobody can check their status without reaching it. Pass --url before issuing to real people.`
        : `No url is set, so wallets are told to answer at ${url}. Pass --url with an HTTPS address that phones can reach.`,
    );
  }
  if (!listener.isLoopback && !url.startsWith("https:"))
    warnings.push("Other machines can reach the service, and it speaks plain HTTP. Put it behind TLS.");
  if (options.apiToken.length < SAFE_TOKEN_LENGTH)
    warnings.push(
      `${TOKEN_VARIABLE} is short enough to guess. Use ${SAFE_TOKEN_LENGTH} or more random characters.`,
    );
  return warnings;
}

/** Once there is another way in, an admin's token is not written to what is often a log. */
async function tokenNotice({ staff, tokens, options, now }: ServiceCore): Promise<string> {
  if (staff === undefined && (await tokens.list(now())).length === 0)
    return `${TOKEN_VARIABLE} is not set. The API token for this run: ${options.apiToken}`;
  return `${TOKEN_VARIABLE} is not set, so only named tokens${staff === undefined ? "" : " and signed-in staff"} are let in.`;
}

function addressesOf(core: ServiceCore): string[] {
  const { url, options, staff } = core;
  return [
    `The console for staff: ${url}/console/`,
    options.checker !== "none" && `The checker for phones: ${url}/checker/`,
    isIssuing(core) &&
      core.login !== undefined &&
      `The redirect URI to register at the login: ${url}/login/callback`,
    staff !== undefined && `The redirect URI to register at the staff's login: ${url}/staff/callback`,
  ].filter((line) => line !== false);
}

export async function runServe(context: Context, flags: ServeFlags): Promise<void> {
  const { cwd, variables } = context.environment;
  const settings = await (flags.verifyOnly ? readVerifierSettings : readSettings)(context, flags);
  const options = await (flags.verifyOnly ? readVerifyOnlyOptions : readServiceOptions)(
    context,
    settings,
    flags,
  );
  const apiToken = apiTokenIn(variables);
  const listener = await listen(flags.host, flags.port);
  let service: Service | undefined;
  try {
    const core = await openCore(
      { ...options, apiToken, url: settings.url ?? listener.address },
      { cwd, variables, actor: actorOf(context) },
    );
    service = await startService(core);
    const stopped = stopSignal();
    listener.serve(service);
    for (const warning of warningsFor(core, settings, listener)) context.tell(`warning: ${warning}`);
    if (!variables[TOKEN_VARIABLE]) context.tell(await tokenNotice(core));
    for (const line of addressesOf(core)) context.tell(line);
    const { address } = listener;
    const elsewhere = core.url === address ? "" : ` for ${core.url}`;
    await context.print(
      flags.json ? JSON.stringify({ address, url: core.url }) : `Listening on ${address}${elsewhere}`,
    );
    await stopped;
  } finally {
    await listener.close();
    await service?.close();
  }
}
