/** The calls that sign: from an upload, or by a sync. */
import { LIMITS } from "../../limits.ts";
import type { Api } from "../api/api.ts";
import { offerAnswer } from "../api/schemas.ts";
import type { Core } from "../core.ts";
import { actingFor } from "./acting.ts";
import { propose } from "./proposal.ts";
import { checkRows } from "./review.ts";
import { issueRows, offerRow } from "./rows.ts";
import * as syncs from "./schemas/sync.ts";
import * as uploads from "./schemas/uploads.ts";
import { applySync, planSync } from "./sync.ts";

export function addIssuingRoutes(api: Api, core: Core): void {
  api.post(
    {
      path: "/api/console/mapping",
      operationId: "proposeMapping",
      summary: "Propose a mapping for a spreadsheet.",
      roles: ["registrar"],
      body: uploads.proposalRequest,
      answer: uploads.proposalAnswer,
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
      body: uploads.checkRequest,
      answer: uploads.checkAnswer,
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
      body: uploads.issueRequest,
      answer: uploads.issueAnswer,
      bodyBytes: LIMITS.uploadBodyBytes,
    },
    (body, call) => issueRows(actingFor(core, call), body),
  );
  api.post(
    {
      path: "/api/console/offer",
      operationId: "offerRow",
      summary: "Offer one row of a spreadsheet to a wallet.",
      roles: ["registrar"],
      body: uploads.rowOfferRequest,
      answer: offerAnswer,
      bodyBytes: LIMITS.uploadBodyBytes,
    },
    (body, call) => offerRow(actingFor(core, call), body),
  );
  api.post(
    {
      path: "/api/console/sync/plan",
      operationId: "planSync",
      summary: "Show what a sync of one of the project's registries would do.",
      roles: ["registrar"],
      body: syncs.planRequest,
      answer: syncs.planAnswer,
    },
    (body) => planSync(core, body),
  );
  api.post(
    {
      path: "/api/console/sync/apply",
      operationId: "applySync",
      summary: "Apply a sync's plan, if it is still the same.",
      roles: ["registrar"],
      body: syncs.applyRequest,
      answer: syncs.applyAnswer,
    },
    (body, call) => applySync(actingFor(core, call), body),
  );
}
