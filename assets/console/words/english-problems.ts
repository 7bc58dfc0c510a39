import type { ErrorCode } from "../../../src/error-codes.ts";

type ByCode = Partial<Record<ErrorCode, string>>;

/** What each error code means to staff. explain.ts says which other codes share these sentences. */
export const PROBLEMS_IN_ENGLISH = {
  /** Of the page itself. */
  page: {
    noAnswer: "The service’s answer did not arrive. Check the connection.",
    mayBeDone:
      "The service’s answer did not arrive, but the work may be done. Look under “Hand out” before you try again.",
    fileChanged: "The file can’t be read, or has changed. Choose it again.",
    fileTooLarge: "The file is too large for the console. Split it into smaller ones.",
  },
  /** Of a call that the service refused. */
  calls: {
    internal_error: "The service could not do this. Its log tells your administrator why.",
    unauthorized: "The service does not accept this token.",
    forbidden: "Your role does not allow this.",
    rate_limited: "There have been too many requests. Wait a minute and try again.",
    not_found: "It is no longer there. Someone else may have removed it.",
    invalid_argument: "The service can’t do this with what was given.",
    limit_exceeded: "This is more than the console can take at once.",
    invalid_source:
      "The file can’t be read as a table of these records. Check its sheet, its encoding and its headers.",
    invalid_mapping: "The mapping has a mistake, or does not fit the file’s columns.",
    invalid_record: "The record has a problem, so it can’t be given a credential.",
    unknown_key: "No record with this key was found.",
    already_revoked: "Its credentials are revoked, and that can’t be undone. Issue a new one.",
    record_stopped: "Staff have suspended or revoked this record, so it gets no new credential.",
    stale_check: "Nothing was changed, because what you saw is out of date. Look at it again first.",
    already_issued: "This was already started. Look under “Hand out” for what was made.",
    registry_unavailable: "The registry can’t be read at the moment. Tell your administrator.",
    sync_running: "Another sync or issue is running. Try again when it has ended.",
    too_many_withdrawals:
      "Over a tenth of the credentials would be revoked with no replacement. The registry may be incomplete.",
    too_much_change:
      "More credentials would be revoked than the project allows in one sync. The record keys may have shifted.",
    lost_claims:
      "A detail that earlier credentials have is missing from every row. A column may have been lost.",
    partial_source: "The registry’s file holds only some of its records, and the others would be revoked.",
    other_scopes: "Credentials from another part of the registry would be revoked.",
    does_not_fit: "It does not fit on this kind of page. Try a certificate.",
  } satisfies ByCode,
  /** Of a row of a spreadsheet or a registry. */
  rows: {
    invalid_value: "This value is not allowed here.",
    malformed_row: "The row has too many or too few cells, or a quotation mark that is not closed.",
    not_a_record: "This looks like a total or a footer, and not like a record.",
    no_claims: "The row has nothing to put in a credential.",
    missing_key: "The row has no record key.",
    repeated_key: "Another row has the same record key.",
    unusable_cell: "The cell holds an error or damaged text. Type it again.",
    not_text: "The spreadsheet has turned this text into something else. Type it again as text.",
    invalid_boolean: "This must be yes or no.",
    no_value_mark: "This looks like a word for “no value”, but it will be signed as it stands.",
    value_omitted: "This value can’t be read, so it is left out.",
    invalid_date: "This is not a real date, or is not written like the others.",
    ambiguous_date:
      "This date can be read in more than one way. Say whether the day or the month comes first.",
    suspect_date: "The spreadsheet may have swapped the day and the month. Type it again as year-month-day.",
    invalid_number: "This is not a number of the kind that is needed.",
    ambiguous_number: "This number can be read in two ways. Say which mark comes before the decimals.",
    ruined_number: "Digits of this number are lost or would be. Export the column again as text.",
    ambiguous_list: "It is not clear how this list is divided.",
    unknown_code: "This code is not known. Correct it, or say what it means.",
    no_equivalent: "This code has no single meaning in the model.",
    missing_property: "This is required, and is empty.",
    missing_recommended: "This is recommended, and is empty.",
    invalid_format: "This is not written in the form that is needed.",
    out_of_range: "This is too small, too large, too short or too long.",
    rule_broken: "This breaks a rule of the model.",
    formula_failed: "A value could not be worked out from this row.",
    repeated_value: "Another row has the same value, which must be unique.",
    no_match: "This refers to something that was not found.",
    several_matches: "This matches several rows, where one is expected.",
    invalid_holder_key: "The holder’s key is not valid.",
    limit_exceeded: "The record is too large for this kind of credential.",
    record_stopped: "Staff have suspended or revoked this record.",
  } satisfies ByCode,
  /** Of a credential that was checked. */
  credentials: {
    invalid_claim: "It does not follow the rules for its type.",
    malformed_token: "This is not a credential, or it is damaged.",
    invalid_signature: "The signature does not match. The credential was altered, or is forged.",
    untrusted_issuer: "It is not from an issuer that this service trusts.",
    unknown_type: "This type of credential is not accepted here.",
    expired: "It has expired.",
    not_yet_valid: "It is not valid yet.",
    revoked: "The issuer has revoked it.",
    suspended: "The issuer has suspended it.",
    status_unavailable:
      "The issuer can’t be reached to confirm it. That does not mean it is false. Try again later.",
    unsupported_check: "This service can’t check it. That does not mean it is false.",
    key_binding_required: "It belongs in a wallet, so a copy proves nothing. Use “Ask a wallet”.",
    invalid_key_binding: "The proof that it is the holder’s own is missing, wrong or too old.",
    wallet_error: "The person declined, or the wallet could not answer.",
    missing_claim: "The wallet did not share all that was asked for.",
    earlier_model: "It was issued under an earlier version of its type.",
  } satisfies ByCode,
  /** For a warning with no sentence of its own. */
  otherWarning: "There is a remark on this.",
};

export type ProblemWords = typeof PROBLEMS_IN_ENGLISH;
