/** The console's files, and the calls that it has in every service. */
import { renderSVG } from "uqr";
import { WORKING_ROLES } from "../../access/roles.ts";
import { ClaimsmithError, invalidArgument } from "../../errors.ts";
import type { Api } from "../api/api.ts";
import { isIssuing, type ServiceCore } from "../core.ts";
import type { App } from "../http/env.ts";
import { addConsoleFiles } from "./files.ts";
import { addIssuingRoutes } from "./issuing-routes.ts";
import { languagesOf } from "./labels.ts";
import { summariseModel } from "./model-summary.ts";
import { addParcelRoutes } from "./parcel-routes.ts";
import { addRecordRoutes } from "./record-routes.ts";
import * as schemas from "./schemas/model.ts";
import { showClaims } from "./verified-claims.ts";

/** What one QR code holds at the lowest level of error correction. */
const QR_BYTES = 2953;

function drawQrCode({ text }: { text: string }): { svg: string } {
  // Scanners need a margin of four modules. A screen is not smudged, so the least correction will do.
  if (Buffer.byteLength(text) <= QR_BYTES) return { svg: renderSVG(text, { border: 4, ecc: "L" }) };
  throw new ClaimsmithError("limit_exceeded", `A QR code holds ${QR_BYTES} bytes at most.`);
}

/** Call it before `api.routes` is mounted, which copies them. */
export function addConsole(app: App, api: Api, core: ServiceCore): void {
  addConsoleFiles(app);
  api.get(
    {
      path: "/api/console/model",
      operationId: "summariseModel",
      summary:
        "List the credential types, their claims, the project's registries, and the limits on an upload.",
      roles: WORKING_ROLES,
      query: schemas.modelQuery,
      answer: schemas.modelAnswer,
    },
    ({ query }) => {
      const { data } = schemas.modelQuery.safeParse(query);
      if (data === undefined) throw invalidArgument('"language" must be a language, such as fr or fr-SN.');
      return summariseModel(core, languagesOf(data));
    },
  );
  api.post(
    {
      path: "/api/console/claims",
      operationId: "showClaims",
      summary: "Label the claims of a verification's result.",
      roles: ["verifier"],
      body: schemas.claimsRequest,
      answer: schemas.claimsAnswer,
    },
    (body) => showClaims(core, body),
  );
  api.post(
    {
      path: "/api/console/qr",
      operationId: "drawQrCode",
      summary: "Draw a link as a QR code.",
      roles: WORKING_ROLES,
      body: schemas.qrRequest,
      answer: schemas.qrAnswer,
    },
    drawQrCode,
  );
  if (isIssuing(core)) for (const add of [addRecordRoutes, addIssuingRoutes, addParcelRoutes]) add(api, core);
}
