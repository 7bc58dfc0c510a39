import { z } from "zod";
import { durationSchema } from "../openid4vc/duration.ts";
import { ONE_CLIENT_CREDENTIAL, PROVIDER_SHAPES, type ProviderOptions } from "../openid4vc/login/settings.ts";
import { ROLES, type Role } from "./roles.ts";

/**
 * The OpenID Connect provider at which staff sign in. Register `<url>/staff/callback` there as the redirect URI.
 *
 * @example
 * const staffLogin: StaffLoginOptions = { issuer, client_id, roles_claim: "groups", roles: { registrar: ["clerks"] } };
 */
export interface StaffLoginOptions extends ProviderOptions {
  /** The claim that names the person in the audit trail. Default: `sub`. */
  readonly claim?: string;
  /** The claim that lists the person's groups, or a dotted path such as `realm_access.roles`. */
  readonly roles_claim: string;
  /** For each role, the values of that claim that grant it. No other value grants anything. */
  readonly roles: { readonly [role in Role]?: readonly string[] };
  /** How long a session lasts, as an ISO 8601 duration of at most a day. Default: `PT8H`. */
  readonly valid_for?: string;
}

const text = z.string().min(1);

export const staffLoginSchema = z
  .strictObject({
    ...PROVIDER_SHAPES,
    claim: text.optional(),
    roles_claim: text,
    roles: z
      .partialRecord(z.enum(ROLES), z.array(text).optional())
      .refine((roles) => Object.values(roles).some((values) => values?.length), {
        error: "must grant at least one role, such as { registrar: [clerks] }",
      }),
    valid_for: durationSchema("PT1M", "P1D").optional(),
  })
  .check(ONE_CLIENT_CREDENTIAL);
