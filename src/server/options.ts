import { z } from "zod";
import { type StaffLoginOptions, staffLoginSchema } from "../access/staff-settings.ts";
import { invalidArgument } from "../errors.ts";
import type { IssuerOptions } from "../issuer/issuer.ts";
import { PROJECT_KEYS } from "../issuer/project.ts";
import { durationSchema } from "../openid4vc/duration.ts";
import { type LoginOptions, loginSchema } from "../openid4vc/login/settings.ts";
import type { ClientOptions } from "../openid4vc/presentation/client.ts";
import { CLIENT_ID_PREFIXES, RESPONSE_MODES } from "../openid4vc/presentation/modes.ts";
import { verifierInfoSchema } from "../openid4vc/presentation/verifier-info.ts";
import { WALLET_OPTION_SHAPES, type WalletOptions } from "../openid4vc/wallet-checks/rules.ts";
import { allowOptions } from "../options.ts";
import type { VerifierOptions } from "../verifier/options.ts";
import type { Trust } from "../verifier/trust/read-trust.ts";

/**
 * One line of the log. It holds no claim, token, code, record key, path or address.
 *
 * @example
 * const log = (entry: LogEntry) => console.error(JSON.stringify(entry));
 */
export interface LogEntry {
  readonly time: string;
  readonly level: "info" | "error";
  readonly event: "request" | "sweep_failed";
  readonly method?: string;
  /** The route's pattern, such as `/offers/:reference`. */
  readonly route?: string;
  readonly status?: number;
  readonly ms?: number;
  readonly code?: string;
  /** What went wrong on the service's own side. */
  readonly cause?: string;
}

/** How any service is reached and guarded, and how it verifies. */
export interface CommonOptions
  extends Pick<IssuerOptions, "model" | "name" | "now">,
    ClientOptions,
    Pick<VerifierOptions, "to" | "shacl" | "anyType" | "network"> {
  /** Where wallets and verifiers reach the service. It may have a path. */
  readonly url: string;
  /** A bearer token for `/api` with the role `admin`. Named tokens, with narrower roles, are in the store. */
  readonly apiToken: string;
  /** Lets staff sign in to the console, with roles from their groups. */
  readonly staffLogin?: StaffLoginOptions;
  /** Sets all that HAIP 1.0 demands, and refuses to start if something is missing. */
  readonly profile?: "haip";
  /** Issuers to trust besides the service's own. */
  readonly trust?: Trust;
  /** Whose codes subjects and credentials use, where a call or a trust entry does not say. */
  readonly system?: string;
  /** Whom the public page at `/checker/` trusts: the `own` issuer (the default, where there is one), all that are `trusted`, or `none`, for no page. */
  readonly checker?: "own" | "trusted" | "none";
  /** Host names to answer to, besides those of `url` and the issuer, `localhost` and IP addresses. */
  readonly allowedHosts?: readonly string[];
  /** Take the caller's address from the last entry of `X-Forwarded-For`. */
  readonly trustProxy?: boolean;
  /** Requests a minute from one address, calls with a good token or session aside. Default: 600. */
  readonly rateLimit?: number;
  /** Default: nothing is logged. */
  readonly log?: (entry: LogEntry) => void;
}

/**
 * An issuer's options, and how its service is reached and guarded.
 *
 * @example
 * const options: ServiceOptions = { id, key, store: "claimsmith.db", url: "https://registry.example.gov", apiToken };
 */
export interface ServiceOptions
  extends Omit<IssuerOptions, "onWarning" | "actor" | "url">,
    CommonOptions,
    WalletOptions {
  readonly verifyOnly?: false;
  /** A SQLite file or a `postgres://` URL. */
  readonly store: string;
  /** Lets people sign in from their wallet, for the credentials of `registries`. */
  readonly login?: LoginOptions;
  /** Sign a subject's own codes, not canonical ones. */
  readonly keepCodes?: boolean;
  /** How long a status list that it serves can be used offline, as an ISO 8601 duration. Default: `PT1H`. */
  readonly listsValidFor?: string;
}

/**
 * The options of a service that verifies, and has no issuer and no signing key.
 *
 * @example
 * const options: VerifyOnlyOptions = { verifyOnly: true, trust, url: "https://clinic.example.org", apiToken };
 */
export interface VerifyOnlyOptions extends CommonOptions {
  readonly verifyOnly: true;
  readonly trust: Trust;
  /** A SQLite file or a `postgres://` URL that is no issuer's. Without it, all is in memory and no token is named. */
  readonly store?: string;
  readonly checker?: "trusted" | "none";
}

/** The issuer and the verifier check these themselves. */
const COMMON_OPTIONS = ["model", "name", "now", "system", "to", "shacl", "anyType", "network"];
const ISSUER_OPTIONS = ["id", "key", "certificate", "secret", ...PROJECT_KEYS];

const trustSchema = z.object({ issuers: z.array(z.unknown()) }, "must list the issuers to trust");

const COMMON_SHAPES = {
  verifyOnly: z.boolean().optional(),
  url: z.string(),
  apiToken: z.string().regex(/^[\x21-\x7e]+$/, "must be printable ASCII, with no spaces, and not empty"),
  staffLogin: staffLoginSchema.optional(),
  profile: z.literal("haip").optional(),
  requestSigner: z.object({ certificate: z.string() }).optional(),
  clientIdPrefix: z.enum(CLIENT_ID_PREFIXES).optional(),
  responseMode: z.enum(RESPONSE_MODES).optional(),
  verifierInfo: verifierInfoSchema.optional(),
  allowedHosts: z.array(z.string().regex(/^[\w.-]+$/, "must be a host name, with no port")).optional(),
  trustProxy: z.boolean().optional(),
  rateLimit: z.int().positive().optional(),
  log: z.function().optional(),
};

const issuingSchema = z.object({
  ...COMMON_SHAPES,
  store: z.string(),
  trust: trustSchema.optional(),
  login: loginSchema.optional(),
  keepCodes: z.boolean().optional(),
  listsValidFor: durationSchema("PT5M", "P31D").optional(),
  ...WALLET_OPTION_SHAPES,
  checker: z.enum(["own", "trusted", "none"]).optional(),
});

const verifyOnlySchema = z.object({
  ...COMMON_SHAPES,
  store: z.string().optional(),
  trust: trustSchema,
  checker: z
    .enum(["trusted", "none"], 'must be "trusted" or "none", since there is no own issuer')
    .optional(),
});

export function checkServiceOptions(options: ServiceOptions | VerifyOnlyOptions): void {
  allowOptions(options, [...COMMON_OPTIONS, ...ISSUER_OPTIONS, ...Object.keys(issuingSchema.shape)]);
  if (options.verifyOnly === true) {
    const known = [...COMMON_OPTIONS, ...Object.keys(verifyOnlySchema.shape)];
    const [stray] =
      Object.entries(options).find(([name, value]) => value !== undefined && !known.includes(name)) ?? [];
    if (stray !== undefined)
      throw invalidArgument(`The option "${stray}" is an issuer's, and does not go with "verifyOnly".`);
  }
  const schema = options.verifyOnly === true ? verifyOnlySchema : issuingSchema;
  const [fault] = schema.safeParse(options).error?.issues ?? [];
  if (fault !== undefined) throw invalidArgument(`The option "${fault.path.join(".")}": ${fault.message}.`);
}
