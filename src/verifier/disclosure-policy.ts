/** Whether the issuer made each claim visible or selective as its type says. */
import type { Problem } from "../errors.ts";
import { type ClaimNode, itemsOf, usesDisclosure } from "../formats/claim-tree.ts";
import { joinPath } from "../json.ts";
import type { SignedMember } from "../vocab/layout.ts";

interface DisclosureFindings {
  readonly errors: Problem[];
  readonly warnings: Problem[];
}

export function checkDisclosurePolicy(
  members: readonly SignedMember[],
  subject: ClaimNode,
): DisclosureFindings {
  const findings: DisclosureFindings = { errors: [], warnings: [] };
  checkMembers(members, subject, "", findings);
  return findings;
}

function checkMembers(
  listed: readonly SignedMember[],
  record: ClaimNode,
  at: string,
  findings: DisclosureFindings,
): void {
  for (const member of listed) {
    const { name, disclosure, members, claim } = member;
    const node = record.members?.get(name);
    // A record's "type" is no claim.
    if (node === undefined || (claim ?? members) === undefined) continue;
    if (disclosure === "visible" && (isWithholdable(node) || (!members && usesDisclosure(node)))) {
      const message = "must be visible, but its issuer let the holder withhold it";
      findings.errors.push({ code: "visible_claim_disclosed", message, path: pathOf(member, at) });
    } else if (members !== undefined) {
      const inside = member.steps.reduce<string>(joinPath, at);
      checkMembers(members, node, inside, findings);
      for (const [index, item] of itemsOf(node).entries())
        checkMembers(members, item, joinPath(inside, index), findings);
    } else if (disclosure === "selective" && !usesDisclosure(node) && !node.hasUndisclosed) {
      const message = "is selective in this type, but its issuer signed it in clear";
      findings.warnings.push({ code: "selective_claim_in_clear", message, path: pathOf(member, at) });
    }
  }
}

/** A group has no canonical path, so its members go on from its parent's, and it goes by its signed name. */
function pathOf({ claim, name, steps }: SignedMember, at: string): string {
  return claim === undefined ? joinPath(at, name) : steps.reduce<string>(joinPath, at);
}

/** Whether the holder could have left out the claim itself, or an item of it. */
function isWithholdable(node: ClaimNode): boolean {
  if (node.disclosure !== undefined) return true;
  return node.slots?.some((slot) => slot === undefined || slot.disclosure !== undefined) ?? false;
}
