/** The bodies of the calls that plan and apply a sync. */
import { z } from "@hono/zod-openapi";
import { endedRow, language, parcel, refusedRow, registryNumber, ticket } from "./shared.ts";

export const planRequest = z.strictObject({ registry: registryNumber, language });
export const applyRequest = z.strictObject({
  registry: registryNumber,
  ticket: ticket.describe("From the plan. It works once, and only for the same plan."),
  include_ended: z
    .boolean()
    .optional()
    .describe("Must be true if, and only if, the plan lists `ended` rows."),
  tx_code: z.boolean().optional().describe("For wallets: demand a PIN."),
});

export const syncCounts = z.object({
  read: z.int(),
  issued: z.int(),
  reissued: z.int(),
  offered: z.int(),
  revoked: z.int(),
  unchanged: z.int(),
  held: z.int(),
  awaitingOffer: z.int(),
  refused: z.int(),
  skipped: z.int(),
});

export const planAnswer = z.object({
  ticket: z
    .string()
    .optional()
    .describe("Absent if there is nothing to do, or if the console may not do it."),
  counts: syncCounts,
  steps: z.array(
    z.object({
      key: z.string().nullable().optional(),
      action: z.enum(["issue", "reissue", "revoke", "offer", "refresh", "withdraw", "hold"]),
      cause: z.string().optional(),
    }),
  ),
  revoked_outright: z.int().describe("How many steps revoke with no replacement."),
  too_large: z.boolean().describe("It has more steps than the console applies. The first are listed."),
  objections: z.array(z.object({ code: z.string(), message: z.string() })).readonly(),
  ended: z.array(endedRow).describe("Rows that would get a credential or an offer."),
  refused: z.array(refusedRow),
  warnings: z.array(z.string()).readonly(),
});

export const applyAnswer = z.object({ counts: syncCounts, parcel: parcel.optional() });

export type PlanRequest = z.infer<typeof planRequest>;
export type ApplyRequest = z.infer<typeof applyRequest>;
export type ShownPlan = z.infer<typeof planAnswer>;
export type AppliedPlan = z.infer<typeof applyAnswer>;
