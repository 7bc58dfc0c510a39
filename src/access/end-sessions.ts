import { invalidArgument } from "../errors.ts";
import type { Actor } from "../issuer/audit/actor.ts";
import { recordAudit } from "../store/audit.ts";
import type { Store } from "../store/store.ts";
import { deleteStaffSessions } from "../store/tokens.ts";

/** Signs a member of staff out of every browser, and counts the sessions. `person` may begin with `staff:`. */
export function endSessionsOf(store: Store, person: string, actor: Actor): Promise<number> {
  const name = person.replace(/^staff:/, "");
  return store.write(async (tx) => {
    const sessions = await deleteStaffSessions(tx, "name", name);
    // A mistyped name must not pass for a person who is now locked out.
    if (sessions === 0)
      throw invalidArgument(
        `"${name}" has no session, so nobody was signed out. "claimsmith audit --actor staff" shows how staff are named.`,
      );
    await recordAudit(tx, actor, { action: "staff.sign-out", details: { staff: name, sessions } });
    return sessions;
  });
}
