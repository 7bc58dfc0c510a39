/** Who acts, as the audit trail names them: a kind, and after a colon who of that kind. */

import { invalidArgument } from "../../errors.ts";

export type Actor = "wallet" | "library" | `${"token" | "staff" | "command" | "library"}:${string}`;

const LONGEST_NAME = 200;
const DECLARED = " (self-declared: ";

function declaredName(name: unknown, place: string): string {
  if (typeof name === "string" && /^[^\p{Cc}]+$/u.test(name.trim()) && name.length <= LONGEST_NAME)
    return name.trim();
  throw invalidArgument(`${place} must be one line of text, of 1 to ${LONGEST_NAME} characters.`);
}

/** A program's own name for who acts stays behind `library:`, so that it can't pass for a token or for staff. */
export const libraryActor = (name?: string): Actor =>
  name === undefined ? "library" : `library:${declaredName(name, '"actor"')}`;

/** Anyone can declare a name, so it stands beside the system's user and never in its place. */
export const commandActor = (user: string, declared?: string): Actor =>
  declared ? `command:${user}${DECLARED}${declaredName(declared, "CLAIMSMITH_ACTOR")})` : `command:${user}`;

/** A search for a kind finds all of that kind, and one for a user finds them under any name that they declared. */
export const prefixOfKin = (name: string): string => (name.includes(":") ? `${name}${DECLARED}` : `${name}:`);
