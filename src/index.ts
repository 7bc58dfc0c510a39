export type { Clock } from "./clock.ts";
export { type Algorithm, createKey, type Jwk, publicKeyOf } from "./crypto/keys.ts";
export type { Signer } from "./crypto/signer.ts";
export type { EncryptedKey, SigningKey } from "./crypto/signing-key.ts";
export type { ErrorCode } from "./error-codes.ts";
export { ClaimsmithError, type ErrorDetails, type Fault, type Problem } from "./errors.ts";
export type { Challenge, TokenFormat } from "./formats/reader.ts";
export { type PresentOptions, present } from "./holder/present.ts";
export type { AuditAction, AuditEntry, AuditPage, AuditQuery } from "./issuer/audit/list.ts";
export type { IssueAllOptions, IssueReport, RowRefusal } from "./issuer/bulk/options.ts";
export type { Format } from "./issuer/formats.ts";
export type { Issued } from "./issuer/issuance.ts";
export { createIssuer, type Issuer, type IssuerOptions, type StatusOptions } from "./issuer/issuer.ts";
export type { RowOffer } from "./issuer/offers.ts";
export {
  type ClaimPrivacy,
  measurePrivacy,
  type PrivacyOptions,
  type PrivacyReport,
} from "./issuer/privacy/measure-privacy.ts";
export type { Policy, Project, RegistrySetting } from "./issuer/project.ts";
export type { Replacement, ReplaceOptions } from "./issuer/replace-card.ts";
export type { Publication, PublishOptions } from "./issuer/status/publish.ts";
export type { CredentialStatus, RecordStatus, StatusName } from "./issuer/status/record-status.ts";
export type { KeyStatus, RunStatus } from "./issuer/store-admin.ts";
export type { IssueOptions } from "./issuer/subject.ts";
export type { SyncOptions, SyncReport, SyncStep } from "./issuer/sync/options.ts";
export type { StoreCopy } from "./issuer/upkeep/copy.ts";
export type { ForgetOptions, Forgotten } from "./issuer/upkeep/forget.ts";
export type { Pruned, PruneOptions } from "./issuer/upkeep/prune.ts";
export type { Recovery } from "./issuer/upkeep/recover.ts";
export type { RecoveredStop } from "./issuer/upkeep/take-in.ts";
export type { Json, JsonObject, JsonScalar } from "./json.ts";
export type { PrintLine, PrintOptions } from "./print/options.ts";
export { type PrintedSheets, printSheets } from "./print/print-sheets.ts";
export type { Finding } from "./registry/dataset/row-findings.ts";
export { type MapOptions, type MappedRow, type MapReport, mapRecords } from "./registry/map-records.ts";
export type { MappingSource } from "./registry/open-registry.ts";
export type { Source } from "./registry/open-source.ts";
export type { RecordsOptions } from "./registry/records-options.ts";
export { type ValidateOptions, type ValidationReport, validateRecords } from "./registry/validate-records.ts";
export type { AuditDetails } from "./store/audit.ts";
export type { Cause } from "./store/tables.ts";
export type { Network, NetworkRequest, NetworkResponse } from "./verifier/network/types.ts";
export type { VerifierOptions, VerifyOptions } from "./verifier/options.ts";
export type {
  Accepted,
  CheckOutcome,
  Checks,
  CodeMappingStep,
  Refused,
  ResultWithClaims,
  VerificationResult,
} from "./verifier/result.ts";
export type { EarlierModel } from "./verifier/trust/read-models.ts";
export type { Trust, TrustEntry } from "./verifier/trust/read-trust.ts";
export type { TypedResult, TypedVerifier } from "./verifier/typed-verify.ts";
export { createVerifier, type Verifier } from "./verifier/verifier.ts";
export type { CodeMapping, CodeOutcome, CodeQuery } from "./vocab/codes/translate.ts";
export { loadModel } from "./vocab/load/load-model.ts";
export type { ModelJson } from "./vocab/load/model-json.ts";
export type { Model } from "./vocab/model.ts";
export type { TypedCredential } from "./vocab/typed-credential.ts";
