import { type Clock, readClock } from "../clock.ts";
import { ClaimsmithError } from "../errors.ts";
import { type Challenge, readChallenge } from "../formats/reader.ts";
import { allowOptions } from "../options.ts";
import type { ModelJson } from "../vocab/load/model-json.ts";
import type { Model } from "../vocab/model.ts";
import type { Network } from "./network/types.ts";
import type { OwnStatus } from "./status.ts";
import type { Trust } from "./trust/read-trust.ts";

/** Set when the verifier is made, and again for one call if need be. */
interface CommonOptions {
  /** The system whose codes credentials use, where the issuer's trust entry names none. */
  readonly system?: string;
  /** The system to give `claims` in. Default: canonical codes. */
  readonly to?: string;
  /** Also checks the SHACL shapes. They always run when the model has hand-written ones. */
  readonly shacl?: boolean;
  /** Accepts any type, skips the model's checks, and gives `payload` without `claims`. */
  readonly anyType?: boolean;
  /** `false` waives the status check, so a revoked credential passes. */
  readonly status?: boolean;
  readonly now?: Clock;
}

/**
 * Whom a verifier trusts, and its defaults for every call.
 *
 * @example
 * const options: VerifierOptions = { trust, statusLists: [savedList], to: "dhis2" };
 */
export interface VerifierOptions extends CommonOptions {
  /** For issuers whose trust entry names no model: a loaded one, or a parsed `model.json`. Default: the starter. */
  readonly model?: Model | ModelJson;
  /** The issuers whose credentials are accepted, as in a trust file. */
  readonly trust: Trust;
  /** Signed status lists. When there are any, no list is fetched. */
  readonly statusLists?: readonly string[];
  readonly network?: Network;
  /**
   * Asked before any fetch, where the issuer's own ledger is at hand.
   * @internal
   */
  readonly ownStatus?: OwnStatus;
}

/**
 * The settings of one call, which win over the verifier's.
 *
 * @example
 * const options: VerifyOptions = { keyBinding: { audience, nonce } };
 */
export interface VerifyOptions extends CommonOptions {
  /** What the holder must have signed, or `false` to waive that. Left out, only bearer credentials pass. */
  readonly keyBinding?: Challenge | false;
  /** Refuses a credential that is not of this type of the verifier's model, or of one of these. */
  readonly type?: string | readonly string[];
}

/** The settings of one verification. */
export interface Policy extends Omit<VerifyOptions, "now" | "type"> {
  /** In seconds since 1970. */
  readonly now: number;
}

const COMMON = ["system", "to", "shacl", "anyType", "status", "now"];
const VERIFIER_OPTIONS = [...COMMON, "model", "trust", "statusLists", "network", "ownStatus"];
const VERIFY_OPTIONS = [...COMMON, "keyBinding", "type"];

function invalidOption(message: string): ClaimsmithError {
  return new ClaimsmithError("invalid_argument", message);
}

export function checkVerifierOptions(options: VerifierOptions): void {
  allowOptions(options, VERIFIER_OPTIONS);
  const { statusLists = [] } = options;
  if (!Array.isArray(statusLists))
    throw invalidOption('"statusLists" must be a list of signed status lists.');
}

/** The text "false" is truthy, and must not switch a check off. */
function readSwitch(name: string, value: unknown): boolean | undefined {
  if (value === undefined || typeof value === "boolean") return value;
  throw invalidOption(`"${name}" must be true or false.`);
}

/** `readSystem` throws for a name that no model has. */
export function readPolicy(
  readSystem: (name?: string) => string | undefined,
  defaults: CommonOptions,
  call: VerifyOptions,
): Policy {
  allowOptions(call, VERIFY_OPTIONS);
  const { keyBinding } = call;
  const policy: Policy = {
    keyBinding: keyBinding === undefined || keyBinding === false ? keyBinding : readChallenge(keyBinding),
    system: readSystem(call.system ?? defaults.system),
    to: readSystem(call.to ?? defaults.to),
    shacl: readSwitch("shacl", call.shacl ?? defaults.shacl),
    anyType: readSwitch("anyType", call.anyType ?? defaults.anyType),
    status: readSwitch("status", call.status ?? defaults.status),
    now: readClock(call.now ?? defaults.now),
  };
  // One call may turn on `anyType` in a verifier that has a system for its other calls.
  const system = call.anyType ? call.system : policy.system;
  if (policy.anyType && (policy.shacl || policy.to !== undefined || system !== undefined)) {
    throw invalidOption(
      "Accepting any type skips the model and maps no code, so it cannot go with SHACL, a system or a target system.",
    );
  }
  return policy;
}
