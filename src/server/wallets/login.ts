/** The routes that a person's browser passes through, between their wallet and the login. */
import type { Handler } from "hono";
import { ClaimsmithError } from "../../errors.ts";
import type { LoginProvider } from "../../openid4vc/login/provider.ts";
import { finishSignIn, startSignIn } from "../../openid4vc/login/sign-in.ts";
import type { Core } from "../core.ts";
import { browserSecret } from "../http/cookies.ts";
import type { App, AppEnv } from "../http/env.ts";
import { confirmationPage, startAgainPage } from "./login-pages.ts";

function browserStep(core: Core, login: LoginProvider, step: typeof startSignIn): Handler<AppEnv> {
  return async (c) => {
    try {
      const { address, recipient, failure } = await step(
        core,
        login,
        new URL(c.req.url).searchParams,
        browserSecret(c, core),
      );
      if (failure !== undefined) c.set("failure", { code: failure.code, cause: failure.message });
      return recipient === undefined
        ? c.redirect(address, 303)
        : c.html(confirmationPage(c, core, recipient, address));
    } catch (error) {
      if (!(error instanceof ClaimsmithError) || error.code !== "invalid_request") throw error;
      // No wallet's address is known to be the right one, so the browser is sent nowhere (RFC 6749, 4.1.2.1).
      c.set("failure", { code: error.code });
      return c.html(startAgainPage(c, core), 400);
    }
  };
}

export function addLoginRoutes(app: App, core: Core, login: LoginProvider): void {
  app.get("/authorize", browserStep(core, login, startSignIn));
  app.get("/login/callback", browserStep(core, login, finishSignIn));
}
