/** Who is calling the service, and what they may do. */
import type { Actor } from "../issuer/audit/actor.ts";

export const ROLES = ["verifier", "registrar", "auditor", "monitor", "admin"] as const;

/**
 * What a token or a member of staff may do. An admin may do everything.
 *
 * @example
 * const role: Role = "registrar";
 */
export type Role = (typeof ROLES)[number];

/** Those that may read the model and use the console. A monitor's token sits in a scraper, and reads only the metrics. */
export const WORKING_ROLES: readonly Role[] = ["verifier", "registrar", "auditor"];

export interface Caller {
  /** As the audit trail names them: `token:NAME` or `staff:NAME`. */
  readonly actor: Actor;
  readonly roles: readonly Role[];
}

/** In the order of `ROLES`, and each once. A name that this release does not know grants nothing. */
export const rolesAmong = (names: readonly string[]): Role[] => ROLES.filter((role) => names.includes(role));

export function hasRole({ roles }: Caller, allowed: readonly Role[]): boolean {
  return roles.some((role) => role === "admin" || allowed.includes(role));
}
