/** From a service's options to what its routes work with. */
import { Tokens } from "../access/tokens.ts";
import { ClaimsmithError } from "../errors.ts";
import type { Actor } from "../issuer/audit/actor.ts";
import { Authority } from "../issuer/authority.ts";
import { checkCertifiedAt, publicUrl } from "../issuer/identity.ts";
import { checkProject } from "../issuer/project.ts";
import { RecordFinder } from "../issuer/record-finder.ts";
import { secondsOf } from "../issuer/time.ts";
import type { ServiceContext } from "../openid4vc/context.ts";
import { checkHaip, HAIP_OPTIONS } from "../openid4vc/haip.ts";
import { Records } from "../openid4vc/issuance/records.ts";
import type { LoginProvider } from "../openid4vc/login/provider.ts";
import { openClient, requestSignerOf } from "../openid4vc/presentation/client.ts";
import { createOwnVerifier } from "../openid4vc/presentation/own-verifier.ts";
import { openVerifierStore } from "../openid4vc/presentation/verifier-store.ts";
import { openWalletRules } from "../openid4vc/wallet-checks/rules.ts";
import { loadModel } from "../vocab/load/load-model.ts";
import type { Core, ServiceCore } from "./core.ts";
import { Metrics } from "./metrics/metrics.ts";
import {
  type CommonOptions,
  checkServiceOptions,
  type ServiceOptions,
  type VerifyOnlyOptions,
} from "./options.ts";

/** What relative paths start from, and what `env:NAME` reads. */
interface Surroundings extends Partial<Pick<Core, "variables">> {
  readonly cwd?: string;
  /** Who starts the service, and so brings its signing key into the store. */
  readonly actor?: Actor;
}

const withProfile = <Options extends CommonOptions>(given: Options): Options =>
  given.profile === "haip" ? { ...given, ...HAIP_OPTIONS } : given;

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
  return (await import("../openid4vc/login/provider.ts")).LoginProvider.open(login, `${url}/login/callback`);
}

/** The parts that every service has. */
async function openCommon(
  options: ServiceOptions | VerifyOnlyOptions,
  context: ServiceContext,
): Promise<Omit<ServiceCore, "options" | "client" | "warnings" | "close">> {
  const { url, model, store } = context;
  const { staffLogin } = options;
  const metrics = new Metrics();
  return {
    ...context,
    basePath: new URL(url).pathname.replace(/\/$/, ""),
    verifier: await createOwnVerifier(options, model, store),
    tokens: new Tokens(store),
    staff:
      staffLogin && (await (await import("../access/staff-login.ts")).StaffLogin.open(context, staffLogin)),
    metrics,
    countVerdict: (result) => metrics.countVerdict(result),
  };
}

async function openIssuing(
  given: ServiceOptions,
  { cwd, variables = process.env, actor = "library" }: Surroundings,
): Promise<Core> {
  const options = withProfile(given);
  const issuer = (await Authority.create({ ...options, cwd, store: { address: options.store, cwd } })).as(
    actor,
  );
  const { model, identity, now, project } = issuer;
  const seconds = (): number => secondsOf(now());
  checkCertifiedAt(identity, seconds());
  const url = publicUrl(identity.id, options.url);
  const requestSigner = await requestSignerOf(options, identity, url);
  const walletRules = await openWalletRules(options, seconds);
  if (given.profile === "haip") checkHaip(given, url, requestSigner, { identity, walletRules });
  const client = openClient(options, requestSigner, url);
  const finder = new RecordFinder(issuer, variables);
  const login = await openLogin(options, url, finder);
  const ledger = await issuer.ledger();
  const { store, secret } = ledger;
  try {
    return {
      ...(await openCommon(options, { url, model, name: project.name, store, secret, now, seconds })),
      options,
      variables,
      identity,
      ledger,
      issuer,
      client,
      walletRules,
      records: new Records(issuer, ledger, finder),
      login,
      warnings: [...identity.warnings, ...ledger.notices, ...(await finder.notices())],
      close: () => finder.close().then(() => issuer.close()),
    };
  } catch (error) {
    await issuer.close();
    throw error;
  }
}

async function openVerifyOnly(given: VerifyOnlyOptions, { cwd }: Surroundings): Promise<ServiceCore> {
  const options = withProfile(given);
  const { model = await loadModel(), now: clock = () => new Date() } = options;
  const now = typeof clock === "function" ? clock : () => clock;
  const seconds = (): number => secondsOf(now());
  const { name } = await checkProject(options);
  const url = publicUrl(options.url, options.url);
  const requestSigner = await requestSignerOf(options, undefined, url);
  if (given.profile === "haip") checkHaip(given, url, requestSigner);
  const client = openClient(options, requestSigner, url);
  const { store, secret } = await openVerifierStore(options.store, cwd);
  try {
    const common = await openCommon(options, { url, model, name, store, secret, now, seconds });
    return { ...common, options, client, warnings: [], close: () => store.close() };
  } catch (error) {
    await store.close();
    throw error;
  }
}

export async function openCore(
  options: ServiceOptions | VerifyOnlyOptions,
  surroundings: Surroundings = {},
): Promise<ServiceCore> {
  checkServiceOptions(options);
  return options.verifyOnly ? openVerifyOnly(options, surroundings) : openIssuing(options, surroundings);
}
