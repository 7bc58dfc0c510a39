/** OpenID4VP 1.0, as wallets see it. */
import { LIMITS } from "../../limits.ts";
import { takePostedAnswer } from "../../openid4vc/presentation/answers.ts";
import { readRequestObject } from "../../openid4vc/presentation/requests.ts";
import type { ServiceCore } from "../core.ts";
import { readForm } from "../http/body.ts";
import type { App } from "../http/env.ts";
import { walletEndpoint } from "../http/oauth.ts";

export function addPresentationRoutes(app: App, core: ServiceCore): void {
  app.get("/requests/:handle", async (c) =>
    c.body(await readRequestObject(core, c.req.param("handle")), 200, {
      "content-type": "application/oauth-authz-req+jwt",
    }),
  );
  app.post(
    "/responses/:handle",
    walletEndpoint(["invalid_request"], (c) =>
      takePostedAnswer(core, c.req.param("handle") ?? "", () => readForm(c, LIMITS.bodyBytes)),
    ),
  );
}
