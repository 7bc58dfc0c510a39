/** The routes that the browser of a member of staff passes through, between the console and their login. */
import type { Handler } from "hono";
import type { StaffLogin } from "../../access/staff-login.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { ServiceCore } from "../core.ts";
import { browserSecret, sessionCookie } from "../http/cookies.ts";
import { type App, type AppEnv, type Call, hostOf } from "../http/env.ts";
import { type Refusal, refusalPage } from "./refusal-page.ts";

const ANSWERS = {
  stale: { status: 400, code: "invalid_request" },
  declined: { status: 401, code: "unauthorized" },
  no_role: { status: 403, code: "forbidden" },
  failed: { status: 502, code: "login_failed" },
} as const;

export function addStaffRoutes(app: App, core: ServiceCore, staff: StaffLogin): void {
  const { url } = core;
  const cookie = sessionCookie(core);

  async function refuse(c: Call, refusal: Refusal, cause?: string): Promise<Response> {
    const { status, code } = ANSWERS[refusal];
    c.set("failure", { code, cause });
    // Someone who is turned away must not be left with the session of whoever used this browser before.
    if (refusal !== "stale") cookie.remove(c);
    return c.html(refusalPage(c, core, refusal), status);
  }

  const browserStep =
    (step: (c: Call) => Promise<Response>): Handler<AppEnv> =>
    (c) =>
      step(c).catch((error: unknown) => {
        if (!(error instanceof ClaimsmithError)) throw error;
        return refuse(c, "failed", error.message);
      });

  app.get(
    "/staff/sign-in",
    browserStep(async (c) => {
      // The cookie must be set on the host that the login returns to. The mark ends the loop where a proxy hides that host.
      if (hostOf(c) !== new URL(url).host && c.req.query("moved") === undefined)
        return c.redirect(`${url}/staff/sign-in?moved=1`, 303);
      return c.redirect(await staff.start(browserSecret(c, core)), 303);
    }),
  );
  app.get(
    "/staff/callback",
    browserStep(async (c) => {
      const outcome = await staff.finish(new URL(c.req.url).searchParams, browserSecret(c, core));
      if ("session" in outcome) {
        cookie.write(c, outcome.session);
        return c.redirect(`${url}/console/`, 303);
      }
      return refuse(c, outcome.refusal);
    }),
  );
}
