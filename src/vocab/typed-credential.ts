/**
 * A credential type as `claimsmith model types` writes it, which `issue` and `verify` take as a type parameter.
 *
 * @example
 * const describe = <C extends TypedCredential>(type: C["name"], claims: C["claims"]) => `${type}: ${JSON.stringify(claims)}`;
 */
export interface TypedCredential {
  /** Its name in the model. */
  readonly name: string;
  /** What an issuer gives. */
  readonly subject: object;
  /** What a verifier gets. */
  readonly claims: object;
}
