import type { ApiCall } from "../api/api.ts";
import type { Core } from "../core.ts";

/** The service with its issuer acting for the caller, whom the audit trail then names. */
export function actingFor(core: Core, { caller }: ApiCall): Core {
  return { ...core, issuer: core.issuer.as(caller.actor) };
}
