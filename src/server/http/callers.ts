/** Who makes a call under `/api`: by its bearer token, or else by the cookie of a member of staff. */
import { hash, timingSafeEqual } from "node:crypto";
import type { Caller } from "../../access/roles.ts";
import { TOKEN_VARIABLE } from "../../access/tokens.ts";
import type { ServiceCore } from "../core.ts";
import { sessionCookie } from "./cookies.ts";
import type { Call } from "./env.ts";

const SERVICE_ADMIN: Caller = { actor: `token:${TOKEN_VARIABLE}`, roles: ["admin"] };

/** Comparing digests hides the token's length too. */
const digestOf = (token: string): Buffer => hash("sha256", token, "buffer");

export function identifyCallers(core: ServiceCore): (c: Call) => Promise<Caller | undefined> {
  const { options, tokens, staff, seconds } = core;
  const adminDigest = digestOf(options.apiToken);
  const cookie = sessionCookie(core);
  return async (c) => {
    const authorization = c.req.header("authorization");
    // A bad token is not made up for by a session, which may be another person's.
    if (authorization === undefined) {
      const session = cookie.read(c);
      return session === undefined ? undefined : staff?.callerWith(session);
    }
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? "";
    return timingSafeEqual(digestOf(token), adminDigest)
      ? SERVICE_ADMIN
      : tokens.callerWith(token, seconds());
  };
}
