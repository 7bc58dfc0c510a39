import type { TOKEN_VARIABLE } from "../../../src/access/tokens.ts";
import { words } from "../language.ts";

/** The service's own token is named after the variable that holds it, which means nothing to staff. */
const MAIN_TOKEN: `token:${typeof TOKEN_VARIABLE}` = "token:CLAIMSMITH_API_TOKEN";

/** An actor is a kind, and after a colon who of that kind. `shown` is that name for a reader. */
export function splitActor(actor: string): { kind: string; name: string; shown: string } {
  const [kind = "", ...rest] = actor.split(":");
  const name = rest.join(":");
  return { kind, name, shown: actor === MAIN_TOKEN ? words.shell.mainToken : name };
}
