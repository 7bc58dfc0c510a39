/** What verifiers get: the status lists and keys in a folder, or at the addresses that credentials name. */

import { ownOrigin } from "../../crypto/did-web.ts";
import { ownError } from "../../errors.ts";
import { metadataPathOf } from "../../issuer/status/publication.ts";
import {
  type Folder,
  kidsIn,
  type PublishedList,
  parseList,
  readPublishedKids,
  readPublishedLists,
} from "../../issuer/status/published-lists.ts";
import { createFetcher } from "../../verifier/network/fetcher.ts";
import type { Findings } from "./finding.ts";
import { kindOf } from "./hosts.ts";

export interface ListAddress {
  readonly id: number;
  readonly uri: string;
}

export interface Publication {
  readonly lists: readonly PublishedList[];
  /** Of the published keys, where those could be read. */
  readonly kids?: readonly string[];
}

export const PUBLISH = 'Run "claimsmith status publish", and see that your web host serves what it writes.';

export async function readFromFolder(
  found: Findings,
  place: Folder,
  issuer: string,
  own: readonly ListAddress[],
): Promise<Publication> {
  const lists = await readPublishedLists(place);
  for (const { id } of own)
    if (!lists.some((list) => list.id === id)) found.fail(`${place.folder} has no status/${id}.`, PUBLISH);
  return { lists, kids: await readPublishedKids(place, issuer) };
}

/** Follows no redirect to another origin, as a verifier would not. */
async function fetchBytes(address: string, accept: string): Promise<Uint8Array> {
  const fetchDocument = createFetcher({ listed: [new URL(address).origin] }, {});
  return (await fetchDocument(address, { what: address, accept, failureCode: "status_unavailable" })).bytes;
}

export async function fetchFromWeb(
  found: Findings,
  issuer: string,
  own: readonly ListAddress[],
): Promise<Publication> {
  const lists: PublishedList[] = [];
  const fix =
    'Start "claimsmith serve" at that address, or have a web host serve what "claimsmith status publish" writes.';
  for (const { id, uri } of own) {
    if (kindOf(uri) === "example") {
      found.skip(
        `${uri} is an example address, and was not contacted.`,
        "To check a folder, pass --published DIR.",
      );
      continue;
    }
    const list = await found.attempt(
      async () =>
        parseList(new TextDecoder().decode(await fetchBytes(uri, "application/statuslist+jwt")), uri, id),
      fix,
    );
    if (list !== undefined) lists.push(list);
  }
  // Keys are looked for only at a host that has just answered with a list.
  const origin = ownOriginOf(issuer);
  if (origin === undefined || !lists.some(({ file }) => new URL(file).origin === origin)) return { lists };
  try {
    return { lists, kids: kidsIn(await fetchBytes(origin + metadataPathOf(issuer), "application/json")) };
  } catch (error) {
    found.warn(`${ownError(error).message} Verifiers who look your keys up will not find them.`, fix);
    return { lists };
  }
}

const ownOriginOf = (issuer: string): string | undefined =>
  issuer.startsWith("http:") && URL.canParse(issuer) ? new URL(issuer).origin : ownOrigin(issuer);
