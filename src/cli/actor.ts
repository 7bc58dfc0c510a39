import { userInfo } from "node:os";
import { type Actor, commandActor } from "../issuer/audit/actor.ts";
import type { Context } from "./context.ts";

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container often runs under a number that has no name.
    return `uid ${process.getuid?.()}`;
  }
}

/** Who runs the command, for the audit trail. */
export const actorOf = ({ environment }: Context): Actor =>
  commandActor(systemUser(), environment.variables.CLAIMSMITH_ACTOR);
