/** Where each claim of an SD-JWT came from, which the resolved payload no longer shows. */
import { ClaimsmithError } from "../errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../json.ts";
import { LIMITS } from "../limits.ts";

export interface DecodedDisclosure {
  readonly text: string;
  readonly digest: string;
  /** Absent for a list item. */
  readonly name?: string;
  readonly value: Json;
}

export interface ClaimNode {
  /** The disclosure that carried this very claim, if it was not in clear within its parent. */
  readonly disclosure?: DecodedDisclosure;
  /** Set for an object. */
  readonly members?: ReadonlyMap<string, ClaimNode>;
  /** Set for a list: its slots as issued, empty where no disclosure came. */
  readonly slots?: readonly (ClaimNode | undefined)[];
  /** Whether it has digests with no disclosure, which are withheld claims or decoys. */
  readonly hasUndisclosed: boolean;
}

export function invalidDisclosure(message: string): ClaimsmithError {
  return new ClaimsmithError("invalid_disclosure", message);
}

/** Also refuses what `unpackObj` lets through or cannot bound, so it runs before that. */
export function buildClaimTree(
  payload: JsonObject,
  disclosures: ReadonlyMap<string, DecodedDisclosure>,
): ClaimNode {
  const seen = new Set<Json>();

  function follow(digest: Json, depth: number): ClaimNode | undefined {
    if (typeof digest !== "string") throw invalidDisclosure("A digest is not text.");
    if (seen.has(digest)) throw invalidDisclosure("A digest appears more than once.");
    seen.add(digest);
    const disclosure = disclosures.get(digest);
    return disclosure && visit(disclosure.value, depth, disclosure);
  }

  function visit(value: Json, depth: number, disclosure?: DecodedDisclosure): ClaimNode {
    if (depth > LIMITS.tokenDepth) {
      throw new ClaimsmithError(
        "limit_exceeded",
        `Claims nest over the limit of ${LIMITS.tokenDepth} levels.`,
      );
    }
    if (isJsonObject(value)) return visitObject(value, depth, disclosure);
    if (Array.isArray(value)) {
      const slots = value.map((item) =>
        isSlot(item) ? follow(item["..."], depth + 1) : visit(item, depth + 1),
      );
      return { disclosure, slots, hasUndisclosed: slots.includes(undefined) };
    }
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new ClaimsmithError("malformed_token", "A claim is a number too large to read.");
    }
    return { disclosure, hasUndisclosed: false };
  }

  function visitObject(object: JsonObject, depth: number, disclosure?: DecodedDisclosure): ClaimNode {
    const members = new Map<string, ClaimNode>();
    for (const [name, value] of Object.entries(object)) {
      if (name !== "_sd") members.set(name, visit(value, depth + 1));
    }
    const { _sd: digests = [] } = object;
    if (!Array.isArray(digests)) throw invalidDisclosure('"_sd" is not a list.');
    let hasUndisclosed = false;
    for (const digest of digests) {
      const member = follow(digest, depth + 1);
      const name = member?.disclosure?.name;
      if (member === undefined) hasUndisclosed = true;
      else if (name === undefined) throw invalidDisclosure("A disclosure for an object has no claim name.");
      else if (members.has(name))
        throw invalidDisclosure("A disclosure names a claim that is already there.");
      else members.set(name, member);
    }
    if (members.has("...")) throw invalidDisclosure('"..." is used outside a list slot.');
    if (members.has("_sd_alg")) throw invalidDisclosure('"_sd_alg" must be in clear, at the top level.');
    return { disclosure, members, hasUndisclosed };
  }

  return visit(payload, 0);
}

function isSlot(item: Json): item is { "...": Json } {
  return isJsonObject(item) && Object.hasOwn(item, "...") && Object.keys(item).length === 1;
}

/** A list's items as the resolved payload numbers them. */
export function itemsOf(node: ClaimNode): ClaimNode[] {
  return node.slots?.filter((slot) => slot !== undefined) ?? [];
}

/** An object's members by name, or a list's items by position. */
export function childrenOf(node: ClaimNode): ReadonlyMap<string, ClaimNode> {
  return node.members ?? new Map(itemsOf(node).map((item, index) => [String(index), item]));
}

/** Whether the claim, or anything inside it, came in a disclosure. */
export function usesDisclosure(node: ClaimNode): boolean {
  if (node.disclosure !== undefined) return true;
  for (const child of node.members?.values() ?? itemsOf(node)) if (usesDisclosure(child)) return true;
  return false;
}
