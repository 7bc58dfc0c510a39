import type { Context, Hono } from "hono";
import type { Caller } from "../../access/roles.ts";

export interface AppEnv {
  /** From `@hono/node-server`. Other hosts may pass nothing. */
  Bindings: { incoming?: { socket: { remoteAddress?: string } } };
  Variables: {
    /** Set under `/api`, for a good token or a signed-in member of staff. */
    caller?: Caller;
    /** For the log. */
    failure?: { readonly code: string; readonly cause?: string };
  };
}

export type App = Hono<AppEnv>;
export type Call = Context<AppEnv>;

export function isApiCall({ req: { path } }: Call): boolean {
  return path === "/api" || path.startsWith("/api/");
}

export const hostOf = (c: Call): string => (c.req.header("host") ?? new URL(c.req.url).host).toLowerCase();
