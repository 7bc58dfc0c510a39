import { renderSVG } from "uqr";
import { ROLES } from "../../access/roles.ts";
import { ClaimsmithError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Api } from "../api/api.ts";
import { offerAnswer } from "../api/schemas.ts";
import { type Core, isIssuing, type ServiceCore } from "../core.ts";
import type { App } from "../http/env.ts";
import { addConsoleFiles } from "./files.ts";
import { summariseModel } from "./model-summary.ts";
import { propose } from "./proposal.ts";
import { checkRows, issueRows, offerRow } from "./rows.ts";
import * as schemas from "./schemas.ts";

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
      summary: "List the credential types, their claims, and the limits on an upload.",
      roles: ROLES,
      answer: schemas.modelAnswer,
    },
    async () => summariseModel(core),
  );
  api.post(
    {
      path: "/api/console/qr",
      operationId: "drawQrCode",
      summary: "Draw a link as a QR code.",
      roles: ROLES,
      body: schemas.qrRequest,
      answer: schemas.qrAnswer,
    },
    drawQrCode,
  );
  if (isIssuing(core)) addUploads(api, core);
}

function addUploads(api: Api, core: Core): void {
  api.post(
    {
      path: "/api/console/mapping",
      operationId: "proposeMapping",
      summary: "Propose a mapping for a spreadsheet.",
      roles: ["registrar"],
      body: schemas.proposalRequest,
      answer: schemas.proposalAnswer,
      bodyBytes: LIMITS.uploadBodyBytes,
    },
    (body) => propose(core, body),
  );
  api.post(
    {
      path: "/api/console/check",
      operationId: "checkRows",
      summary: "Read a spreadsheet through a mapping, and sign nothing.",
      roles: ["registrar"],
      body: schemas.checkRequest,
      answer: schemas.checkAnswer,
      bodyBytes: LIMITS.uploadBodyBytes,
    },
    (body) => checkRows(core, body),
  );
  api.post(
    {
      path: "/api/console/issue",
      operationId: "issueRows",
      summary: "Sign the good rows of a spreadsheet that was checked.",
      roles: ["registrar"],
      body: schemas.issueRequest,
      answer: schemas.issueAnswer,
      bodyBytes: LIMITS.uploadBodyBytes,
    },
    (body) => issueRows(core, body),
  );
  api.post(
    {
      path: "/api/console/offer",
      operationId: "offerRow",
      summary: "Offer one row of a spreadsheet to a wallet.",
      roles: ["registrar"],
      body: schemas.rowOfferRequest,
      answer: offerAnswer,
      bodyBytes: LIMITS.uploadBodyBytes,
    },
    (body) => offerRow(core, body),
  );
}
