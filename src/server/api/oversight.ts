/** What those who oversee the service may read: the audit trail and the metrics. */
import { z } from "@hono/zod-openapi";
import { invalidArgument } from "../../errors.ts";
import { AUDIT_ACTIONS, type AuditPage, LARGEST_AUDIT_PAGE, listAudit } from "../../issuer/audit/list.ts";
import { lastActivity } from "../../issuer/last-activity.ts";
import type { ServiceCore } from "../core.ts";
import { EXPOSITION_TYPE } from "../metrics/exposition.ts";
import { type Api, parseInput } from "./api.ts";

const time = z.union(
  [z.iso.datetime({ offset: true }), z.iso.date()],
  "must be a date, or a time with its zone",
);
const pageSize = z.int().min(1).max(LARGEST_AUDIT_PAGE);

const filters = {
  since: time.optional().describe("A date begins at midnight, UTC."),
  until: time.optional().describe("Not included."),
  actor: z.string().optional().describe("A whole actor such as `token:clinic`, or a kind such as `staff`."),
  action: z.enum(AUDIT_ACTIONS).optional(),
  cursor: z
    .string()
    .regex(/^[\d-]+$/, 'must be the "next" of an earlier page')
    .optional()
    .describe("The `next` of the page before."),
};

const auditQuery = z.strictObject({ ...filters, limit: z.coerce.number().pipe(pageSize).optional() });

const auditRequest = z.strictObject({
  ...filters,
  limit: pageSize.optional().describe("Default: 100."),
  key: z.string().max(500).optional().describe("A record key."),
});

const auditAnswer = z.object({
  entries: z.array(
    z.object({
      time: z.iso.datetime(),
      actor: z.string(),
      action: z.enum(AUDIT_ACTIONS),
      key: z.string().nullable(),
      reason: z.string().nullable(),
      details: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).optional(),
    }),
  ),
  next: z.string().nullable().describe("The `cursor` for older entries. Null on the last page."),
});

const dateIn = (text: string | undefined): Date | undefined =>
  text === undefined ? undefined : new Date(text);

export function addOversight(api: Api, { store, metrics, seconds }: ServiceCore): void {
  const search = ({ since, until, cursor, ...rest }: z.infer<typeof auditRequest>): Promise<AuditPage> =>
    listAudit(store, {
      ...rest,
      since: dateIn(since),
      until: dateIn(until),
      after: cursor,
      newestFirst: true,
    });

  api.get(
    {
      path: "/api/audit",
      operationId: "listAudit",
      roles: ["auditor"],
      summary: "List who did what, newest first.",
      query: auditQuery,
      answer: auditAnswer,
    },
    ({ query }) => {
      if (query.key !== undefined)
        throw invalidArgument(
          'Proxies log addresses, so a record key goes in a body: POST /api/audit with "key".',
        );
      return search(parseInput(auditQuery, query, "query"));
    },
  );
  api.post(
    {
      path: "/api/audit",
      operationId: "searchAudit",
      roles: ["auditor"],
      summary: "List who did what, newest first, also to one record.",
      body: auditRequest,
      answer: auditAnswer,
    },
    search,
  );
  api.get(
    {
      path: "/api/metrics",
      operationId: "readMetrics",
      roles: ["auditor", "monitor"],
      summary: "Read this copy's counts and latencies, and the age of the last sync and publication.",
      answer: z.string(),
      mediaType: EXPOSITION_TYPE,
    },
    async () => metrics.text(await lastActivity(store), seconds()),
  );
}
