/** Reads back what an earlier `publish` wrote to a folder. */

import { readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { parseJsonBytes } from "../../crypto/encoding.ts";
import { decodeJwt, isSignedBy, type Jwt, mediaTypeOf } from "../../crypto/jws.ts";
import type { Jwk } from "../../crypto/keys.ts";
import { importVerifyingKey } from "../../crypto/verifying-key.ts";
import { ClaimsmithError, fileError } from "../../errors.ts";
import { decodeStatusList } from "../../formats/status-list/status-list.ts";
import { isJsonObject, type Json } from "../../json.ts";
import { allKeys } from "../../store/keys.ts";
import type { Database, ListRow } from "../../store/tables.ts";
import { publicKeyIn } from "../ledger/signing-keys.ts";
import { markOf, ORIGIN_CLAIM } from "./origin.ts";
import { metadataPathOf } from "./publication.ts";
import { STATUS_BITS, Statuses } from "./statuses.ts";

export interface Folder {
  readonly folder: string;
  /** What a relative path starts from. */
  readonly cwd?: string;
}

/** Nothing in it is verified. */
export interface PublishedList {
  /** For messages. */
  readonly file: string;
  readonly id: number;
  readonly issuer: string;
  readonly uri: string;
  readonly issuedAt: number;
  readonly statuses: Statuses;
  /** Release 0.1.0 wrote neither, and the service writes no revision. */
  readonly mark?: string;
  readonly revision?: string;
  readonly jwt: Jwt;
}

const textOf = (value: Json | undefined): string | undefined =>
  typeof value === "string" ? value : undefined;

function unlessMissing<T>(reading: Promise<T>, shownAs: string): Promise<T | undefined> {
  return reading.catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT" || error.code === "ENOTDIR") return undefined;
    throw fileError("read", shownAs, error);
  });
}

export function parseList(text: string, file: string, id: number): PublishedList {
  const unreadable = (cause: string): ClaimsmithError =>
    new ClaimsmithError(
      "invalid_status_list",
      `${file} can't be read, so what it revokes is not known. ${cause} Put back a whole copy, or delete it if it was never served.`,
    );
  try {
    const jwt = decodeJwt(text.trim(), "It");
    const { iss, sub, iat, status_list: encoded, [ORIGIN_CLAIM]: origin } = jwt.payload;
    const { bits, bytes } = decodeStatusList(encoded);
    const isOurKind =
      mediaTypeOf(jwt) === "statuslist+jwt" && bits === STATUS_BITS && typeof iat === "number";
    if (!isOurKind || typeof iss !== "string" || typeof sub !== "string" || !sub.endsWith(`/status/${id}`))
      throw new ClaimsmithError("invalid_status_list", `It is not list ${id} as claimsmith writes it.`);
    const [mark, revision] = isJsonObject(origin) ? [textOf(origin.mark), textOf(origin.revision)] : [];
    return {
      file,
      id,
      issuer: iss,
      uri: sub,
      issuedAt: iat,
      statuses: new Statuses(bytes),
      mark,
      revision,
      jwt,
    };
  } catch (error) {
    throw error instanceof ClaimsmithError ? unreadable(error.message) : error;
  }
}

export async function readPublishedLists({ folder, cwd = "." }: Folder): Promise<PublishedList[]> {
  const shown = join(folder, "status");
  const names = (await unlessMissing(readdir(resolve(cwd, shown)), shown)) ?? [];
  const lists: PublishedList[] = [];
  for (const name of names.filter((text) => /^[1-9]\d{0,8}$/.test(text))) {
    const file = join(shown, name);
    const text = await unlessMissing(readFile(resolve(cwd, file), "utf8"), file);
    if (text !== undefined) lists.push(parseList(text, file, Number(name)));
  }
  return lists.sort((a, b) => a.id - b.id);
}

/** The kids in the folder's key document, if it has one. It is not signed, so it can't vouch for a key. */
export async function readPublishedKids(
  { folder, cwd = "." }: Folder,
  issuer: string,
): Promise<string[] | undefined> {
  const file = join(folder, decodeURI(metadataPathOf(issuer)));
  return kidsIn(await unlessMissing(readFile(resolve(cwd, file)), file));
}

/** Nothing for what is not an issuer's metadata. */
export function kidsIn(bytes: Uint8Array | undefined): string[] | undefined {
  const document = bytes && parseJsonBytes(bytes);
  const keys = isJsonObject(document) && isJsonObject(document.jwks) ? document.jwks.keys : undefined;
  return Array.isArray(keys)
    ? keys.flatMap((key) => (isJsonObject(key) && textOf(key.kid)) || [])
    : undefined;
}

export async function isSignedByAny({ jwt }: PublishedList, keys: readonly Jwk[]): Promise<boolean> {
  for (const key of keys) if (await isSignedBy(jwt, await importVerifyingKey(key))) return true;
  return false;
}

/** Why a published list can't be the store's list of that number, if that shows. */
export async function mismatchOf(
  db: Database,
  published: PublishedList,
  issuer: string,
  own: ListRow | undefined,
): Promise<string | undefined> {
  if (published.issuer !== issuer) return `belongs to another issuer, ${published.issuer}`;
  if (own === undefined) return undefined;
  if (published.uri !== own.uri)
    return `is the list ${published.uri} of another store, and this store's is ${own.uri}`;
  if (published.mark !== undefined)
    return published.mark === markOf(own) ? undefined : "was published from another store";
  // A recovery has taken this list over, and has checked it then.
  if (own.mark !== null) return undefined;
  const keys = await allKeys(db);
  if (!(await isSignedByAny(published, keys.map(publicKeyIn))))
    return "was signed by a key that this store does not have";
  return keys.every((key) => key.created_at > published.issuedAt)
    ? "was published before this store was made"
    : undefined;
}
