/** `claimsmith/verify`: the verifier alone, for any JavaScript runtime. scripts/bundle-web.js builds it. */
export type { Jwk } from "../crypto/jwk.ts";
export type { ErrorCode } from "../error-codes.ts";
export { ClaimsmithError, type Problem } from "../errors.ts";
export type { ModelJson } from "../vocab/load/model-json.ts";
export type { TypedCredential } from "../vocab/typed-credential.ts";
export type { VerifierOptions, VerifyOptions } from "./options.ts";
export type { VerificationResult } from "./result.ts";
export type { Trust, TrustEntry } from "./trust/read-trust.ts";
export type { TypedResult, TypedVerifier } from "./typed-verify.ts";
export { createVerifier, type Verifier } from "./verifier.ts";
