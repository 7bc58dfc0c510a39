/**
 * Puts an SD-JWT's disclosures into its payload (RFC 9901, section 7.1). @sd-jwt/core gives only the values, and
 * the checks need each claim's origin too, so this walk is ours and a test holds it to that library.
 */
import { decodeText, parseJson } from "../../crypto/encoding.ts";
import { ClaimsmithError } from "../../errors.ts";
import { isJsonObject, type Json, type JsonObject, setOwn } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import type { ClaimNode, ResolvedClaims } from "../claim-tree.ts";
import { insertInOrder } from "./insert-in-order.ts";
import { digesterOf, type SdJwt } from "./sd-jwt.ts";

interface Disclosure {
  readonly digest: string;
  /** Among the token's disclosures, from 1. */
  readonly position: number;
  /** Absent for a list item. */
  readonly name?: string;
  readonly value: Json;
}

/** It checks no signature. */
export function resolveClaims(token: SdJwt): ResolvedClaims {
  const digestOf = digesterOf(token);
  const disclosures = new Map<string, Disclosure>();
  for (const [index, text] of token.disclosures.entries()) {
    const digest = digestOf(text);
    if (disclosures.has(digest)) throw invalidDisclosure(`Disclosure ${index + 1} repeats an earlier one.`);
    disclosures.set(digest, decodeDisclosure(text, digest, index + 1));
  }
  const tree = buildClaimTree(token.jwt.payload, disclosures);
  return { tree, payload: tree.value };
}

/** `["salt","name","text"]` with nothing escaped, as most disclosures are. It reads as `JSON.parse` would, but sooner. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON has none of them unescaped.
const PLAIN_TEXT_CLAIM = /^\["[\w-]*","([A-Za-z]\w*)","([^"\\\x00-\x1f]*)"\]$/;

function decodeDisclosure(text: string, digest: string, position: number): Disclosure {
  const json = decodeText(text);
  const plain = json === undefined ? null : PLAIN_TEXT_CLAIM.exec(json);
  if (plain !== null) return { digest, position, name: plain[1], value: plain[2] ?? "" };
  const parts = parseJson(json);
  if (!Array.isArray(parts))
    throw invalidDisclosure(`Disclosure ${position} is not a JSON list in base64url.`);
  const [salt, second = null, third = null] = parts;
  if (typeof salt === "string" && parts.length === 2)
    return { digest, position, name: undefined, value: second };
  if (
    typeof salt === "string" &&
    parts.length === 3 &&
    typeof second === "string" &&
    second !== "_sd" &&
    second !== "..."
  ) {
    return { digest, position, name: second, value: third };
  }
  throw invalidDisclosure(
    `Disclosure ${position} is not [salt, value] or [salt, name, value] with a name other than "_sd" and "...".`,
  );
}

function invalidDisclosure(message: string): ClaimsmithError {
  return new ClaimsmithError("invalid_disclosure", message);
}

/** Claims follow the order of their disclosures. That of the digests is random, and would slow all that reads them. */
const isBefore = (a: Disclosure, b: Disclosure): boolean => a.position < b.position;

function buildClaimTree(
  payload: JsonObject,
  disclosures: ReadonlyMap<string, Disclosure>,
): ClaimNode<JsonObject> {
  const seen = new Set<Json>();
  let unreferenced = disclosures.size;

  function disclosureOf(digest: Json): Disclosure | undefined {
    if (typeof digest !== "string") throw invalidDisclosure("A digest is not text.");
    if (seen.has(digest)) throw invalidDisclosure("A digest appears more than once.");
    seen.add(digest);
    const disclosure = disclosures.get(digest);
    if (disclosure !== undefined) unreferenced -= 1;
    return disclosure;
  }

  function visit(value: Json, depth: number, disclosure?: Disclosure): ClaimNode {
    if (depth > LIMITS.tokenDepth) {
      throw new ClaimsmithError(
        "limit_exceeded",
        `Claims nest over the limit of ${LIMITS.tokenDepth} levels.`,
      );
    }
    if (isJsonObject(value)) return visitObject(value, depth, disclosure);
    if (Array.isArray(value)) return visitList(value, depth, disclosure);
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new ClaimsmithError("malformed_token", "A claim is a number too large to read.");
    }
    return { value, disclosure, hasUndisclosed: false };
  }

  function visitList(list: readonly Json[], depth: number, disclosure?: Disclosure): ClaimNode {
    const slots = list.map((item) => {
      if (!isSlot(item)) return visit(item, depth + 1);
      const found = disclosureOf(item["..."]);
      return found && visit(found.value, depth + 1, found);
    });
    const items = slots.filter((slot) => slot !== undefined);
    if (items.some((item) => item.disclosure?.name !== undefined)) {
      throw invalidDisclosure("A disclosure for an array element has a claim name.");
    }
    return {
      value: items.map((item) => item.value),
      disclosure,
      slots,
      hasUndisclosed: items.length < slots.length,
    };
  }

  function visitObject(object: JsonObject, depth: number, disclosure?: Disclosure): ClaimNode<JsonObject> {
    const members = new Map<string, ClaimNode>();
    for (const name of Object.keys(object)) {
      const isClaim = name !== "_sd" && !(name === "_sd_alg" && object === payload);
      if (isClaim) members.set(name, visit(object[name] ?? null, depth + 1));
    }
    const { _sd: digests = [] } = object;
    if (!Array.isArray(digests)) throw invalidDisclosure('"_sd" is not a list.');
    const disclosed: Disclosure[] = [];
    for (const digest of digests) {
      const found = disclosureOf(digest);
      if (found !== undefined) insertInOrder(disclosed, found, isBefore);
    }
    for (const found of disclosed) {
      if (found.name === undefined) throw invalidDisclosure("A disclosure for an object has no claim name.");
      if (members.has(found.name))
        throw invalidDisclosure("A disclosure names a claim that is already there.");
      members.set(found.name, visit(found.value, depth + 1, found));
    }
    const hasUndisclosed = disclosed.length < digests.length;
    if (members.has("...")) throw invalidDisclosure('"..." is used outside a list slot.');
    if (members.has("_sd_alg")) throw invalidDisclosure('"_sd_alg" must be in clear, at the top level.');
    const value: JsonObject = {};
    for (const [name, member] of members) setOwn(value, name, member.value);
    return { value, disclosure, members, hasUndisclosed };
  }

  const tree = visitObject(payload, 0);
  if (unreferenced > 0)
    throw invalidDisclosure("Unreferenced disclosure: no digest of the credential refers to it.");
  return tree;
}

function isSlot(item: Json): item is { "...": Json } {
  return isJsonObject(item) && Object.hasOwn(item, "...") && Object.keys(item).length === 1;
}
