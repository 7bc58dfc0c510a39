import { ClaimsmithError } from "../errors.ts";
import { Authority } from "../issuer/authority.ts";
import { checkCertifiedAt, publicUrl } from "../issuer/identity.ts";
import { RecordFinder } from "../issuer/record-finder.ts";
import { secondsOf } from "../issuer/time.ts";
import type { IssuanceContext, PresentationContext } from "../openid4vc/context.ts";
import { checkHaip, HAIP_OPTIONS } from "../openid4vc/haip.ts";
import { Records } from "../openid4vc/issuance/records.ts";
import type { LoginProvider } from "../openid4vc/login/provider.ts";
import { openClient, requestSignerOf } from "../openid4vc/presentation/client.ts";
import { createOwnVerifier } from "../openid4vc/presentation/own-verifier.ts";
import { openWalletRules } from "../openid4vc/wallet-checks/rules.ts";
import { checkServiceOptions, type ServiceOptions } from "./options.ts";

/** What the routes of every service work with, one that only verifies included. */
export interface ServiceCore extends PresentationContext {
  readonly options: ServiceOptions;
  /** The path of `url`: empty, or with an opening slash. */
  readonly basePath: string;
  readonly warnings: readonly string[];
}

/** What the routes of an issuer's service work with. */
export interface Core extends ServiceCore, IssuanceContext {}

export const isIssuing = (core: ServiceCore): core is Core => "issuer" in core;

/** What relative paths start from, and what `env:NAME` reads. */
type Surroundings = {
  readonly cwd?: string;
  readonly variables?: Readonly<Record<string, string | undefined>>;
};

async function openLogin(
  { login }: ServiceOptions,
  url: string,
  { types }: RecordFinder,
): Promise<LoginProvider | undefined> {
  if (login === undefined) return undefined;
  if (types.length === 0)
    throw new ClaimsmithError(
      "invalid_argument",
      '"login" needs "registries", where the people who sign in are looked up.',
    );
  return (await import("../openid4vc/login/provider.ts")).LoginProvider.open(login, url);
}

export async function openCore(
  given: ServiceOptions,
  { cwd, variables = process.env }: Surroundings = {},
): Promise<Core> {
  checkServiceOptions(given);
  const options = given.profile === "haip" ? { ...given, ...HAIP_OPTIONS } : given;
  const issuer = await Authority.create({ ...options, cwd, store: { address: options.store, cwd } });
  const { model, identity, now } = issuer;
  const seconds = (): number => secondsOf(now());
  checkCertifiedAt(identity, seconds());
  const url = publicUrl(identity.id, options.url);
  const requestSigner = await requestSignerOf(options, identity, url);
  const walletRules = await openWalletRules(options, seconds);
  if (given.profile === "haip") checkHaip(given, { url, identity, walletRules }, requestSigner);
  const client = openClient(options, requestSigner, url);
  const finder = new RecordFinder(issuer, variables);
  const login = await openLogin(options, url, finder);
  const ledger = await issuer.ledger();
  try {
    return {
      options,
      url,
      basePath: new URL(url).pathname.replace(/\/$/, ""),
      model,
      identity,
      ledger,
      issuer,
      verifier: await createOwnVerifier(options, model, ledger.store),
      client,
      walletRules,
      records: new Records(issuer, ledger, finder),
      login,
      warnings: [...identity.warnings, ...ledger.notices, ...(await finder.notices())],
      now,
      seconds,
    };
  } catch (error) {
    await issuer.close();
    throw error;
  }
}
