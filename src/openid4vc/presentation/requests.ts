/**
 * A request's life in the store. The wallet knows it by a handle, and the caller by an id that the wallet never
 * sees. The handle follows from the id, and the key that seals the request from the handle, so the store alone opens
 * nothing. That lets a service that only verifies do without a secret of its own.
 */
import type { Jwk } from "../../crypto/keys.ts";
import { Secret } from "../../crypto/secret.ts";
import { ClaimsmithError } from "../../errors.ts";
import { SERVICE_LIMITS } from "../../service-limits.ts";
import { insertRequest, requestWith, settleRequest } from "../../store/requests.ts";
import type { RequestRow } from "../../store/tables.ts";
import type { VerificationResult } from "../../verifier/result.ts";
import type { PresentationContext } from "../context.ts";
import type { Query } from "./query.ts";

/** What an answer is checked against. */
export interface Asked {
  /** The actor who asked. A request from before there were roles has none. */
  readonly asker?: string;
  readonly query: Query;
  /** The audience of the holder's proof. Through a browser it is `origin:` and the page's origin. */
  readonly clientId: string;
  readonly nonce: string;
  /** Set when the answer must be encrypted. */
  readonly responseKey?: Jwk;
  /** Set when the request is signed, and the wallet is to fetch it. */
  readonly requestObject?: string;
  /** Set in the same-device flow: where the wallet sends the person back to. */
  readonly redirectUri?: string;
}

type ResultsById = Readonly<Record<string, readonly VerificationResult[]>>;

export interface Outcome {
  /** The refusal, or else the first of `results`. */
  readonly result: VerificationResult;
  /** By the id of the credential query. Only when the query is met. */
  readonly results?: ResultsById;
  /** The refusals of credentials that the query could do without. */
  readonly dropped?: ResultsById;
}

/** The answer that settled a request. */
export interface Settlement extends Outcome {
  /** Tells the same answer, sent again, from another. */
  readonly answerDigest: string;
  /** Set in the same-device flow, where only its bearer may read the outcome. */
  readonly responseCode?: string;
}

export interface StoredRequest {
  readonly idDigest: string;
  /** Absent where the store's secret seals it. */
  readonly key?: Secret;
  readonly state: RequestRow["state"];
  /** Absent once the request has expired. */
  readonly asked?: Asked;
  readonly settlement?: Settlement;
}

export interface RequestName {
  readonly id: string;
  /** Who must have made it. Left out for an admin, who may read any. */
  readonly asker?: string;
}

type NameKind = "id" | "handle";

const digestOf = (secret: Secret, kind: NameKind, name: string): string =>
  secret.digest([`request ${kind}`, name]);

export const handleOf = (secret: Secret, id: string): string => secret.digest(["handle of request", id]);

const keyOf = (secret: Secret, handle: string): Secret => new Secret(secret.digest(["request key", handle]));

/** The state is sealed in too, so that a refusal can't be relabelled in the store. */
const contextOf = (idDigest: string, state: RequestRow["state"]): string => `request ${idDigest} ${state}`;

/** Marks what is sealed under a request's own key. A version 5 store has requests sealed under its secret. */
const OWN_KEY = "own.";

export function saveRequest(
  { store, secret }: PresentationContext,
  id: string,
  asked: Asked,
  expiresAt: number,
): Promise<void> {
  const [idDigest, handle] = [digestOf(secret, "id", id), handleOf(secret, id)];
  return store.write((db) =>
    insertRequest(db, {
      id_digest: idDigest,
      handle_digest: digestOf(secret, "handle", handle),
      state: "pending",
      sealed: OWN_KEY + keyOf(secret, handle).seal(JSON.stringify(asked), contextOf(idDigest, "pending")),
      expires_at: expiresAt,
    }),
  );
}

const noSuchRequest = (): ClaimsmithError =>
  new ClaimsmithError("unknown_request", "There is no such request.");

function openRequest(
  { secret, seconds }: PresentationContext,
  row: RequestRow | undefined,
  ownKey: Secret | undefined,
): StoredRequest {
  if (row === undefined) throw noSuchRequest();
  const { id_digest: idDigest, state, sealed } = row;
  if (sealed === null || row.expires_at <= seconds()) return { idDigest, state: "expired" };
  const key = sealed.startsWith(OWN_KEY) ? ownKey : undefined;
  const text = (key ?? secret).open(sealed.slice(key ? OWN_KEY.length : 0), contextOf(idDigest, state));
  if (state === "pending") return { idDigest, key, state, asked: JSON.parse(text) };
  const { asked, ...settlement }: Settlement & { asked?: Asked } = JSON.parse(text);
  return { idDigest, key, state, asked, settlement };
}

export async function findRequest(
  context: PresentationContext,
  kind: NameKind,
  name: string,
): Promise<StoredRequest> {
  const { store, secret } = context;
  const digest = digestOf(secret, kind, name);
  const row = await store.read((db) => requestWith(db, `${kind}_digest`, digest));
  return openRequest(context, row, keyOf(secret, kind === "id" ? handleOf(secret, name) : name));
}

/** A result holds a person's claims, so another caller who learns the id is told that there is no such request. */
export async function findOwnRequest(
  context: PresentationContext,
  { id, asker }: RequestName,
): Promise<StoredRequest> {
  const request = await findRequest(context, "id", id);
  if (asker === undefined || request.state === "expired" || request.asked?.asker === asker) return request;
  throw noSuchRequest();
}

/** Gives the request as it then stands, which is with another answer if that came first. */
export async function settle(
  context: PresentationContext,
  { idDigest, key, asked }: StoredRequest,
  settlement: Settlement,
): Promise<StoredRequest> {
  const { store, secret } = context;
  const now = context.seconds();
  const state = settlement.result.valid ? "verified" : "rejected";
  const [text, place] = [JSON.stringify({ ...settlement, asked }), contextOf(idDigest, state)];
  const sealed = key === undefined ? secret.seal(text, place) : OWN_KEY + key.seal(text, place);
  const row = await store.write(async (db) => {
    await settleRequest(db, idDigest, now, { state, sealed, expires_at: now + SERVICE_LIMITS.resultSeconds });
    return requestWith(db, "id_digest", idDigest);
  });
  return openRequest(context, row, key);
}

export function notPending(): ClaimsmithError {
  return new ClaimsmithError("unknown_request", "The request is unknown, answered or expired.");
}

export async function readRequestObject(context: PresentationContext, handle: string): Promise<string> {
  const { state, asked } = await findRequest(context, "handle", handle);
  if (state !== "pending" || asked?.requestObject === undefined) throw notPending();
  return asked.requestObject;
}

export type RequestState = { readonly state: RequestRow["state"] } & Partial<Outcome>;

/**
 * In the same-device flow a request reads as pending until the code that the wallet sent the person back with is
 * shown beside its id. Someone who passed the link on to another has the id alone (OpenID4VP 1.0, 14.2).
 */
export async function readOutcome(
  context: PresentationContext,
  name: RequestName,
  responseCode?: string,
): Promise<RequestState> {
  const { secret } = context;
  const { state, settlement } = await findOwnRequest(context, name);
  if (state === "expired") return { state };
  const expected = settlement?.responseCode;
  if (responseCode !== undefined && secret.digest(responseCode) !== secret.digest(expected ?? null))
    throw new ClaimsmithError("wrong_response_code", "The response code does not belong to this request.");
  if (settlement === undefined || (expected !== undefined && responseCode === undefined))
    return { state: "pending" };
  const { result, results, dropped } = settlement;
  return { state, result, results, dropped };
}
