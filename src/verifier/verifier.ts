import { readClock } from "../clock.ts";
import { ClaimsmithError, type Problem } from "../errors.ts";
import { asModel } from "../vocab/load/model-json.ts";
import type { CredentialType } from "../vocab/types.ts";
import { defaultModel } from "./default-model.ts";
import { TypeExpectations } from "./expected-type.ts";
import { checkVerifierOptions, readPolicy, type VerifierOptions, type VerifyOptions } from "./options.ts";
import { type ResultWithClaims, refused, startProgress, type VerificationResult } from "./result.ts";
import { StatusChecker } from "./status.ts";
import { allModels } from "./trust/read-models.ts";
import { readTrust } from "./trust/read-trust.ts";
import { trustIssuers } from "./trust/trusted-issuers.ts";
import type { TypeChecker } from "./type-checker.ts";
import { TypeMetadataChecker } from "./type-metadata/type-metadata.ts";
import type { TypedVerifier } from "./typed-verify.ts";
import { type Checkers, Verification } from "./verification.ts";

/**
 * Checks credentials and presentations. Get one from `createVerifier`.
 *
 * @example
 * const verifier: Verifier = await createVerifier({ trust });
 */
export interface Verifier<Result extends VerificationResult = VerificationResult> {
  /**
   * Gives a result for any input, and never throws.
   *
   * @example
   * const result = await verifier.verify(presentation, { keyBinding: { audience, nonce } });
   * if (result.valid) console.log(result.claims.age_over_18);
   */
  verify(token: string, options?: VerifyOptions & { readonly anyType?: false }): Promise<Result>;
  verify(token: string, options?: VerifyOptions): Promise<VerificationResult>;
}

/**
 * Makes a verifier. Make one and keep it: it holds compiled schemas, and caches keys and status lists.
 *
 * @example
 * const verifier = await createVerifier({
 *   trust: { issuers: [{ id: "https://registry.example", keys: [publicKey] }] },
 *   to: "dhis2",
 * });
 */
export function createVerifier(
  options: VerifierOptions & { readonly anyType?: false },
): Promise<TypedVerifier & Verifier<ResultWithClaims>>;
export function createVerifier(options: VerifierOptions): Promise<TypedVerifier & Verifier>;
export async function createVerifier(options: VerifierOptions): Promise<Verifier> {
  checkVerifierOptions(options);
  const { model: given, trust, statusLists = [], network = {}, ownStatus, ...defaults } = options;
  const model = await asModel(given ?? (await defaultModel(options)));
  const issuers = await readTrust(trust, model);
  const models = [model, ...issuers.flatMap((issuer) => allModels(issuer.models))];
  const systems = new Set(models.flatMap(({ contents }) => [...contents.systems]));
  const readSystem = (name?: string): string | undefined =>
    name !== undefined && systems.has(name) ? name : model.system(name);
  // A wrong setting is the caller's fault, to be raised now rather than as a refusal of each credential.
  readPolicy(readSystem, defaults, {});

  // Under a fixed time, nothing cached would ever expire.
  const cacheClock = (): number => readClock(typeof defaults.now === "function" ? defaults.now : undefined);
  const compiled = new Map<CredentialType, Promise<TypeChecker>>();
  const checkers: Checkers = {
    model,
    findIssuer: await trustIssuers(issuers, network, cacheClock),
    status: new StatusChecker(statusLists, cacheClock, ownStatus),
    typeMetadata: new TypeMetadataChecker(cacheClock),
    checkerOf({ model: owner, type }) {
      const checker =
        compiled.get(type) ??
        import("./type-checker.ts").then(({ TypeChecker }) => new TypeChecker(owner, type));
      compiled.set(type, checker);
      return checker;
    },
  };

  const expectations = new TypeExpectations(model, models);

  return {
    async verify(token: string, call: VerifyOptions = {}) {
      const progress = startProgress();
      try {
        const policy = readPolicy(readSystem, defaults, call);
        // Present and undefined is a slip too, which must not let every type in.
        const expected = "type" in call ? expectations.read(call.type, policy) : undefined;
        const result = await new Verification(checkers, policy, progress).run(token);
        return expected === undefined ? result : await expectations.check(result, expected, progress);
      } catch (error) {
        return refused(problemsOf(error), progress);
      }
    },
  };
}

function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof ClaimsmithError) {
    return error.problems.length > 0 ? error.problems : [{ code: error.code, message: error.message }];
  }
  // Another library's message could quote a claim.
  const kind = error instanceof Error ? error.name : "unknown";
  return [{ code: "internal_error", message: `The checks could not be completed (${kind}).` }];
}
