/** The calls about the store's records. */
import { recentActivity } from "../../issuer/overview/activity.ts";
import { listRecords } from "../../issuer/overview/record-list.ts";
import { countCredentials, reusingSlowCounts } from "../../issuer/overview/totals.ts";
import { showStatus } from "../../issuer/status/record-status.ts";
import { only } from "../../issuer/zip.ts";
import type { Api } from "../api/api.ts";
import { statusAnswer } from "../api/schemas.ts";
import type { Core } from "../core.ts";
import { actingFor } from "./acting.ts";
import { replaceLostCard } from "./lost-card.ts";
import * as schemas from "./schemas/records.ts";

const READERS = ["registrar", "auditor"] as const;

export function addRecordRoutes(api: Api, core: Core): void {
  const {
    ledger: { store },
    seconds,
  } = core;
  api.get(
    {
      path: "/api/console/totals",
      operationId: "countCredentials",
      summary: "Count the credentials of each type by their status.",
      roles: READERS,
      answer: schemas.totalsAnswer,
    },
    reusingSlowCounts(() => countCredentials(store, seconds())),
  );
  api.get(
    {
      path: "/api/console/activity",
      operationId: "recentActivity",
      summary: "List the latest issues and changes of status.",
      roles: READERS,
      answer: schemas.activityAnswer,
    },
    async () => ({ activity: await recentActivity(store) }),
  );
  // These two are POSTs, to keep record keys out of addresses, which proxies log.
  api.post(
    {
      path: "/api/console/records",
      operationId: "listRecords",
      summary: "List a page of records, in the order of their keys.",
      roles: READERS,
      body: schemas.recordsRequest,
      answer: schemas.recordsAnswer,
    },
    ({ from = "", size = 20 }) => listRecords(store, from, size, seconds()),
  );
  api.post(
    {
      path: "/api/console/record",
      operationId: "showRecord",
      summary: "Show a record's credentials, which may be none.",
      roles: READERS,
      body: schemas.recordRequest,
      answer: statusAnswer,
    },
    async ({ key }) => only(await showStatus(store, { keys: [key] }, seconds())),
  );
  api.post(
    {
      path: "/api/console/replace",
      operationId: "replaceCard",
      summary: "Revoke a record's lost card, and make a new one from the registry.",
      roles: ["registrar"],
      body: schemas.replaceRequest,
      answer: schemas.replaceAnswer,
    },
    (body, call) => replaceLostCard(actingFor(core, call), body),
  );
}
