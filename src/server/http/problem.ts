/** The one place where errors become responses. */

import { STATUS_CODES } from "node:http";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { ErrorCode } from "../../error-codes.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { Call } from "./env.ts";

/** A code that is not listed is the caller's fault: 400. */
const STATUSES: ReadonlyMap<ErrorCode, ContentfulStatusCode> = new Map([
  ["unauthorized", 401],
  ["forbidden", 403],
  ["cross_site_request", 403],
  ["wrong_response_code", 403],
  ["not_found", 404],
  ["unknown_key", 404],
  ["unknown_request", 404],
  ["already_revoked", 409],
  ["already_issued", 409],
  ["stale_check", 409],
  ["record_stopped", 409],
  ["body_too_large", 413],
  ["unsupported_media_type", 415],
  ["unknown_host", 421],
  ["invalid_record", 422],
  ["rate_limited", 429],
  ["internal_error", 500],
  ["invalid_model", 500],
  ["invalid_key", 500],
  ["unreadable_file", 500],
  ["wrong_secret", 500],
  ["not_implemented", 501],
  ["registry_unavailable", 503],
  ["key_not_active", 503],
  ["signer_failed", 503],
  ["store_behind", 503],
  ["store_failed", 503],
]);

export function statusOf(error: unknown): ContentfulStatusCode {
  return error instanceof ClaimsmithError ? (STATUSES.get(error.code) ?? 400) : 500;
}

/** Safe to log. Another library's message could quote a claim, so only its kind and place are given. */
export function causeOf(error: unknown): string {
  if (error instanceof ClaimsmithError) return error.message;
  if (!(error instanceof Error)) return "unknown";
  const frames = error.stack?.slice(error.stack.indexOf(error.message) + error.message.length) ?? "";
  return `${error.name} ${/^ +(at .*)$/m.exec(frames)?.[1] ?? ""}`.trim();
}

/** Answers in the form of RFC 9457, with our `code`. */
export function answerError(error: unknown, c: Call): Response {
  const status = statusOf(error);
  const known = error instanceof ClaimsmithError ? error : undefined;
  const code = known?.code ?? "internal_error";
  const isOurs = status >= 500 && code !== "not_implemented";
  c.set("failure", { code, ...(isOurs && { cause: causeOf(error) }) });
  const problem = {
    type: "about:blank",
    title: STATUS_CODES[status],
    status,
    code,
    // The cause can name the store's address.
    detail: isOurs ? "The service could not do this. Its log gives the cause." : known?.message,
    ...(!isOurs && known?.problems.length ? { problems: known.problems } : {}),
  };
  return c.body(JSON.stringify(problem), status, { "content-type": "application/problem+json" });
}
