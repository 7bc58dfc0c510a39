import { randomUUID } from "node:crypto";
import { Disclosure, unpackObj } from "@sd-jwt/core";
import { messageOf } from "../errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../json.ts";
import { buildClaimTree, type ClaimNode, type DecodedDisclosure, invalidDisclosure } from "./claim-tree.ts";
import { decodeJson } from "./encoding.ts";
import { digesterOf, type SdJwt } from "./sd-jwt.ts";

export interface ResolvedClaims {
  /** The payload with its disclosures put in, and with no digests left. */
  readonly payload: JsonObject;
  readonly tree: ClaimNode;
}

/** Applies the disclosures to the payload, by the rules of RFC 9901. It checks no signature. */
export function resolveClaims(token: SdJwt): ResolvedClaims {
  const digestOf = digesterOf(token);
  const disclosures = new Map<string, DecodedDisclosure>();
  for (const [index, text] of token.disclosures.entries()) {
    const digest = digestOf(text);
    if (disclosures.has(digest)) throw invalidDisclosure(`Disclosure ${index + 1} repeats an earlier one.`);
    disclosures.set(digest, decodeDisclosure(text, digest, index + 1));
  }
  const { _sd_alg, ...signed } = token.jwt.payload;
  const tree = buildClaimTree(signed, disclosures);
  return { tree, payload: unpack(signed, disclosures) };
}

function decodeDisclosure(text: string, digest: string, position: number): DecodedDisclosure {
  const parts = decodeJson(text);
  if (!Array.isArray(parts))
    throw invalidDisclosure(`Disclosure ${position} is not a JSON list in base64url.`);
  try {
    const { key, value } = Disclosure.fromArray(parts as [string, Json]);
    return { text, digest, name: key, value };
  } catch {
    throw invalidDisclosure(
      `Disclosure ${position} is not [salt, value] or [salt, name, value] with a name other than "_sd" and "...".`,
    );
  }
}

function unpack(signed: JsonObject, disclosures: ReadonlyMap<string, DecodedDisclosure>): JsonObject {
  // unpackObj looks digests up on this object, so it must inherit nothing.
  const byDigest: Record<string, Disclosure> = Object.create(null);
  // It also takes legal names such as "constructor" for clashes, so those pass through under stand-ins.
  const realNames = new Map<string, string>();
  for (const { digest, name, value } of disclosures.values()) {
    const passedAs = name !== undefined && name in Object.prototype ? randomUUID() : name;
    if (name !== undefined && passedAs !== undefined && passedAs !== name) realNames.set(passedAs, name);
    byDigest[digest] = Disclosure.fromArray(passedAs === undefined ? ["", value] : ["", passedAs, value]);
  }
  try {
    const payload = unpackObj(signed, byDigest).unpackedObj as JsonObject;
    return realNames.size === 0 ? payload : restoreNames(payload, realNames);
  } catch (error) {
    // Its only messages that quote a claim are for clashes, which the claim tree has already refused.
    throw invalidDisclosure(`The disclosures do not fit the credential: ${messageOf(error)}.`);
  }
}

function restoreNames(object: JsonObject, realNames: ReadonlyMap<string, string>): JsonObject {
  const restore = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(restore);
    return isJsonObject(value) ? restoreNames(value, realNames) : value;
  };
  return Object.fromEntries(
    Object.entries(object).map(([name, value]) => [realNames.get(name) ?? name, restore(value)]),
  );
}
