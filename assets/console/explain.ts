/** From an error's code to a sentence in the reader's language. */
import type { ErrorCode } from "../../src/error-codes.ts";
import { wordFor, words } from "./language.ts";
import type { ProblemWords } from "./words/english-problems.ts";

type Topic = "calls" | "rows" | "credentials";

/** The further codes that each sentence stands for. */
const SHARED: { readonly [T in Topic]: Partial<Record<keyof ProblemWords[T], readonly ErrorCode[]>> } = {
  calls: {
    invalid_argument: ["invalid_body", "invalid_query", "unknown_claim", "unknown_credential_type"],
    invalid_mapping: ["unknown_system", "invalid_formula"],
    limit_exceeded: ["body_too_large"],
    registry_unavailable: ["unreadable_file"],
    sync_running: ["run_taken_over"],
  },
  rows: {
    invalid_format: ["pattern_mismatch", "wrong_type", "invalid_json", "invalid_subject"],
    ambiguous_list: ["not_a_list"],
    no_equivalent: ["ambiguous"],
    no_match: ["dangling_reference"],
    rule_broken: ["shape_violation", "protected_age", "forbidden_match"],
    ruined_number: ["inexact_number"],
    limit_exceeded: ["does_not_fit"],
  },
  credentials: {
    malformed_token: ["limit_exceeded", "wrong_token_type", "unsupported_header"],
    invalid_signature: ["invalid_disclosure"],
    untrusted_issuer: ["invalid_certificate", "wrong_authority"],
    unknown_type: ["type_not_allowed"],
    status_unavailable: [
      "keys_unavailable",
      "type_metadata_unavailable",
      "invalid_status_list",
      "fetch_stopped",
    ],
    unsupported_check: ["unsupported_algorithm", "unsupported_hash", "internal_error"],
    invalid_key_binding: [
      "key_binding_missing",
      "key_binding_expired",
      "wrong_audience",
      "wrong_nonce",
      "no_holder_key",
    ],
    wallet_error: ["invalid_response", "wrong_state"],
    missing_claim: ["missing_credential", "value_mismatch"],
  },
};

/** The code whose sentence tells this one. */
export function toldAs(topic: Topic, code: string): string {
  const sharing = Object.entries<readonly string[]>(SHARED[topic]).find(([, codes]) => codes.includes(code));
  return sharing?.[0] ?? code;
}

export function sentenceFor(topic: Topic, code: string, otherwise: string): string {
  return wordFor(words.problems[topic], toldAs(topic, code)) ?? otherwise;
}

/** What staff are told when something can't be done. `detail` is the service's own account, in English. */
export class Refusal extends Error {
  readonly code: string | undefined;
  readonly detail: string | undefined;

  constructor(sentence: string, code?: string, detail?: string) {
    super(sentence);
    this.code = code;
    this.detail = detail;
  }
}

export function refusalOf(code: string, detail: string): Refusal {
  return new Refusal(sentenceFor("calls", code, words.problems.calls.internal_error), code, detail);
}
