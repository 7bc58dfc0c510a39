/** The service's two cookies. Each holds a random secret, names nobody, and goes when the browser closes. */
import { hash } from "node:crypto";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { randomText } from "../../crypto/random.ts";
import type { ServiceCore } from "../core.ts";
import type { Call } from "./env.ts";

const SECRET = /^[\w-]{32,43}$/;

interface Cookie {
  read(c: Call): string | undefined;
  write(c: Call, secret: string): void;
  remove(c: Call): void;
}

function cookie({ url }: ServiceCore, name: string, sameSite: "Lax" | "Strict"): Cookie {
  // The prefix __Host- keeps other hosts of the same domain from planting a value that they know.
  const prefix = url.startsWith("https:") ? "host" : undefined;
  const attributes = { prefix, path: "/", httpOnly: true, sameSite } as const;
  return {
    read: (c) => SECRET.exec(getCookie(c, name, prefix) ?? "")?.[0],
    write: (c, secret) => setCookie(c, name, secret, attributes),
    remove: (c) => void deleteCookie(c, name, attributes),
  };
}

/** Tells this browser from any other during a sign-in. It must come along when the login sends the browser back. */
export function browserSecret(c: Call, core: ServiceCore): string {
  const browser = cookie(core, "claimsmith-browser", "Lax");
  const kept = browser.read(c);
  if (kept !== undefined) return kept;
  const secret = randomText(24);
  browser.write(c, secret);
  return secret;
}

/** A browser sends it with no request that another site starts. Its name tells apart two services on one host. */
export const sessionCookie = (core: ServiceCore): Cookie =>
  cookie(core, `claimsmith-staff-${hash("sha256", core.url).slice(0, 8)}`, "Strict");
