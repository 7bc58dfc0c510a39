import { Hono } from "hono";
import { getPath } from "hono/utils/url";
import { ClaimsmithError } from "../errors.ts";
import { createApi } from "./api/routes.ts";
import { addConsole } from "./console/routes.ts";
import { isIssuing, type ServiceCore } from "./core.ts";
import { checkRoutesDeclared } from "./declared-routes.ts";
import { allowOtherSites } from "./http/cors.ts";
import type { App, AppEnv } from "./http/env.ts";
import { finishResponses, securityHeaders } from "./http/finish.ts";
import { guard } from "./http/guard.ts";
import { addPageStyle } from "./http/page.ts";
import { answerError } from "./http/problem.ts";
import { addChecker } from "./public/checker.ts";
import { addIssuerDocuments, addPublicRoutes } from "./public/routes.ts";
import { addStaffRoutes } from "./staff/routes.ts";
import { addIssuanceRoutes } from "./wallets/issuance.ts";
import { addLoginRoutes } from "./wallets/login.ts";
import { addPresentationRoutes } from "./wallets/presentation.ts";

/** The path from the public URL on. One without the URL's path is taken as it is, since a proxy may strip that. */
function pathWithin(basePath: string): (request: Request) => string {
  const prefix = getPath(new Request(`http://localhost${basePath}/`));
  return (request) => {
    const path = getPath(request);
    return path.startsWith(prefix) ? path.slice(prefix.length - 1) : path;
  };
}

export function createApp(core: ServiceCore): App {
  const app = new Hono<AppEnv>({ getPath: pathWithin(core.basePath) });
  const api = createApi(core);
  app.use(
    finishResponses(core),
    securityHeaders(core),
    allowOtherSites,
    guard(core, (path) => api.isPublic(path)),
  );
  app.onError(answerError);
  app.notFound((c) => answerError(new ClaimsmithError("not_found", "There is nothing at this address."), c));

  addConsole(app, api, core);
  app.route("/", api.routes);
  addPresentationRoutes(app, core);
  addChecker(app, core);
  addPageStyle(app);
  if (core.staff !== undefined) addStaffRoutes(app, core, core.staff);
  addPublicRoutes(app, core, () => api.describe());
  if (isIssuing(core)) {
    addIssuanceRoutes(app, core);
    if (core.login !== undefined) addLoginRoutes(app, core, core.login);
    // Last, because it takes every other GET for a published file.
    addIssuerDocuments(app, core);
  } else {
    app.get("/", (c) => c.redirect(`${core.basePath}/console/`, 303));
  }
  checkRoutesDeclared(app, api);
  return app;
}
