/** `verify` with a type parameter from `claimsmith model types`. */
import type { JsonObject } from "../json.ts";
import type { TypedCredential } from "../vocab/typed-credential.ts";
import type { VerifyOptions } from "./options.ts";
import type { Accepted, Refused } from "./result.ts";

/**
 * What `verify` gives for one of the credential types `C`. Testing `valid`, and then `type`, narrows it.
 *
 * @example
 * const isAdult = (result: TypedResult<IdentityCredential>) => result.valid && result.claims.age_over_18 === true;
 */
export type TypedResult<C extends TypedCredential> =
  | (C extends unknown
      ? Omit<Accepted, "type" | "claims"> & { readonly type: C["name"]; readonly claims: C["claims"] }
      : never)
  | Refused;

/**
 * What `createVerifier` gives beside a `Verifier`. It stands apart so that a stand-in for one need not be generic.
 *
 * @example
 * const verifier: TypedVerifier = await createVerifier({ trust });
 */
export interface TypedVerifier {
  /**
   * The `type` option is needed, since a type parameter checks nothing at run time.
   *
   * @example
   * const result = await verifier.verify<IdentityCredential>(presentation, { type: "IdentityCredential" });
   */
  verify<C extends TypedCredential = { name: string; subject: object; claims: JsonObject }>(
    token: string,
    options: Omit<VerifyOptions, "type" | "to" | "anyType"> & {
      readonly type: C["name"] | readonly C["name"][];
      readonly to?: undefined;
      readonly anyType?: false;
    },
  ): Promise<TypedResult<C>>;
}
