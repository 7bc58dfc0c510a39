/** A token's claims, each with its origin, whatever the format. */
import type { Json, JsonObject } from "../json.ts";

export interface ClaimNode<Value extends Json = Json> {
  /** With its disclosures put in, and no digests left. */
  readonly value: Value;
  /** The disclosure that carried this very claim, if it was not in clear within its parent. */
  readonly disclosure?: { readonly digest: string; readonly name?: string };
  /** Set for an object. */
  readonly members?: ReadonlyMap<string, ClaimNode>;
  /** Set for a list: its slots as issued, empty where no disclosure came. */
  readonly slots?: readonly (ClaimNode | undefined)[];
  /** Whether it has digests with no disclosure, which are withheld claims or decoys. */
  readonly hasUndisclosed: boolean;
}

export interface ResolvedClaims {
  /** The value of `tree`. Registered claims have their JWT names (`iss`, `exp`, `vct`) in every format. */
  readonly payload: JsonObject;
  readonly tree: ClaimNode;
}

/** A list's items as the resolved payload numbers them. */
export function itemsOf(node: ClaimNode): ClaimNode[] {
  return node.slots?.filter((slot) => slot !== undefined) ?? [];
}

/** An object's members by name, or a list's items by position. */
export function childrenOf(node: ClaimNode): ReadonlyMap<string, ClaimNode> {
  return node.members ?? new Map(itemsOf(node).map((item, index) => [String(index), item]));
}

/** The node that these names and positions lead to. */
export function nodeAt(tree: ClaimNode, steps: readonly string[]): ClaimNode | undefined {
  return steps.reduce<ClaimNode | undefined>((node, step) => node && childrenOf(node).get(step), tree);
}

/** Whether the claim, or anything inside it, came in a disclosure. */
export function usesDisclosure(node: ClaimNode): boolean {
  if (node.disclosure !== undefined) return true;
  if (node.members === undefined && node.slots === undefined) return false;
  for (const child of node.members?.values() ?? itemsOf(node)) if (usesDisclosure(child)) return true;
  return false;
}
