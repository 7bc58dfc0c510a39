import type { StaffLogin } from "../access/staff-login.ts";
import type { Tokens } from "../access/tokens.ts";
import type { IssuanceContext, PresentationContext } from "../openid4vc/context.ts";
import type { Metrics } from "./metrics/metrics.ts";
import type { CommonOptions, ServiceOptions } from "./options.ts";

/** What the routes of every service work with, one that only verifies included. */
export interface ServiceCore extends PresentationContext {
  readonly options: CommonOptions;
  /** The path of `url`: empty, or with an opening slash. */
  readonly basePath: string;
  readonly tokens: Tokens;
  readonly staff?: StaffLogin;
  readonly metrics: Metrics;
  readonly warnings: readonly string[];
  close(): Promise<void>;
}

/** What the routes of an issuer's service work with. */
export interface Core extends ServiceCore, IssuanceContext {
  readonly options: ServiceOptions;
  /** What `env:NAME` reads. */
  readonly variables: Readonly<Record<string, string | undefined>>;
}

export const isIssuing = (core: ServiceCore): core is Core => "issuer" in core;
