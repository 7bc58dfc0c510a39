/**
 * The stable name of whatever can go wrong: the `code` of a thrown error, of a record's problem, and of a
 * verification's error or warning. A release may add codes, and never removes one.
 *
 * @example
 * const mayRetry = (code: ErrorCode): boolean => code === "status_unavailable" || code === "store_failed";
 */
export type ErrorCode = [
  // Calls, files and settings
  calls: "invalid_argument" | "invalid_configuration" | "not_confirmed" | "limit_exceeded",
  files: "unreadable_file" | "unwritable_file" | "invalid_source" | "invalid_mapping",
  faults: "internal_error" | "not_implemented" | "worker_failed" | "cannot_listen",
  // Models
  models: "invalid_model" | "invalid_rule" | "invalid_formula" | "invalid_pattern",
  names: "unknown_concept" | "unknown_credential_type" | "unknown_vocabulary" | "unknown_system",
  schemas: "invalid_schema" | "ambiguous_schema",
  // Reading rows
  rows: "malformed_row" | "not_a_record" | "no_claims" | "stray_row",
  recordKeys: "missing_key" | "repeated_key" | "invalid_subject",
  cells: "unusable_cell" | "not_text" | "invalid_boolean" | "invalid_json" | "invalid_type",
  emptyCells: "no_value_mark" | "value_omitted",
  dates: "invalid_date" | "ambiguous_date" | "suspect_date",
  numbers: "invalid_number" | "ambiguous_number" | "inexact_number" | "ruined_number",
  lists: "ambiguous_list" | "not_a_list",
  codes: "unknown_code" | "no_equivalent" | "ambiguous" | "unwritable_value",
  // Records and datasets
  records: "invalid_record" | "missing_property" | "missing_recommended" | "unknown_property",
  values: "invalid_value" | "wrong_type" | "invalid_format" | "pattern_mismatch" | "out_of_range",
  rules: "rule_broken" | "formula_failed" | "protected_age" | "repeated_value" | "not_checked",
  linkedData: "invalid_context" | "shape_violation",
  matchRules: "no_match" | "several_matches" | "forbidden_match",
  fileRules: "unknown_path" | "missing_entity_id" | "unknown_entity_id" | "mismatched_entity_id",
  relations: "dangling_reference" | "claimed_twice" | "inconsistent_link",
  declaredTables: "undeclared_table" | "unknown_class" | "invalid_metadata" | "stray_comment",
  declaredColumns: "unknown_column" | "repeated_column",
  // Issuing
  keys: "invalid_key" | "key_not_active" | "invalid_certificate" | "invalid_holder_key",
  hardware: "missing_package" | "signer_failed",
  store: "no_store" | "wrong_store" | "newer_store" | "store_behind" | "wrong_secret" | "store_failed",
  paper: "does_not_fit",
  recordStatus: "unknown_key" | "already_revoked" | "record_stopped",
  runs: "cannot_resume" | "run_taken_over" | "sync_running" | "registry_unavailable",
  syncGuards: "too_many_withdrawals" | "too_much_change" | "lost_claims" | "partial_source" | "other_scopes",
  // Presenting and verifying
  presenting: "unknown_claim" | "already_presented" | "no_holder_key" | "wrong_holder_key",
  tokens: "malformed_token" | "wrong_token_type" | "legacy_token_type" | "unsupported_header",
  signatures: "invalid_signature" | "unsupported_algorithm" | "unsupported_hash",
  trust: "invalid_trust" | "untrusted_issuer" | "keys_unavailable" | "fetch_stopped",
  times: "expired" | "not_yet_valid" | "missing_expiry",
  claims: "invalid_claim" | "missing_subject" | "reserved_name" | "contradicted_claim",
  disclosures: "invalid_disclosure" | "protected_claim_disclosed",
  visibility: "selective_claim_in_clear" | "visible_claim_disclosed",
  keyBinding: "key_binding_required" | "key_binding_missing" | "invalid_key_binding" | "key_binding_expired",
  challenges: "wrong_audience" | "wrong_nonce" | "bearer_credential" | "paper_credential",
  types: "unknown_type" | "type_not_allowed" | "earlier_model" | "unsupported_check",
  typeMetadata: "invalid_type_metadata" | "type_metadata_unavailable" | "type_metadata_violation",
  integrity: "integrity_mismatch",
  status: "revoked" | "suspended" | "unknown_status" | "invalid_status",
  statusLists: "invalid_status_list" | "status_unavailable" | "status_mechanism_ignored",
  // The service
  access: "unauthorized" | "cross_site_request" | "unknown_host" | "rate_limited" | "not_found",
  roles: "forbidden" | "unknown_token" | "token_exists",
  bodies: "invalid_body" | "body_too_large" | "unsupported_media_type",
  console: "stale_check" | "already_issued",
  // Wallets
  oauthRequests: "invalid_request" | "invalid_client" | "invalid_grant" | "invalid_token" | "login_failed",
  oauthScopes: "invalid_scope" | "invalid_target" | "invalid_authorization_details",
  oauthFlows: "unsupported_grant_type" | "unsupported_response_type",
  proofs: "invalid_proof" | "invalid_nonce" | "invalid_dpop_proof" | "use_dpop_nonce",
  attestations: "use_attestation_challenge",
  credentialRequests: "invalid_credential_request" | "credential_request_denied",
  credentialChoice: "unknown_credential_configuration" | "unknown_credential_identifier",
  encryption: "invalid_encryption_parameters",
  presentationRequests: "invalid_query" | "unknown_request" | "wrong_response_code",
  walletResponses: "invalid_response" | "wrong_state" | "wallet_error",
  queryMatching: "missing_credential" | "missing_claim" | "value_mismatch" | "wrong_authority",
][number];
