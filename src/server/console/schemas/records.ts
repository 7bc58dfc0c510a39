/** The bodies of the calls about the store's records. */
import { z } from "@hono/zod-openapi";
import { statusAnswer } from "../../api/schemas.ts";
import { noNul, parcel } from "./shared.ts";

const time = z.iso.datetime();
const recordKey = noNul.max(500);

export const totalsAnswer = z.object({
  counted_at: time.describe("The count of a large store is reused for some minutes."),
  types: z.array(
    z.object({ type: z.string(), valid: z.int(), suspended: z.int(), revoked: z.int(), expired: z.int() }),
  ),
});

export const activityAnswer = z.object({
  activity: z.array(
    z.object({
      time,
      type: z.string(),
      became: z.enum(["issued", "valid", "suspended", "revoked"]),
      cause: z.string().optional(),
      count: z.int(),
      or_more: z.boolean(),
      key: z.string().optional(),
    }),
  ),
});

export const recordsRequest = z.strictObject({
  from: recordKey.optional().describe("The record key to start from."),
  size: z.int().min(1).max(100).optional().describe("Default: 20."),
});
export const recordsAnswer = z.object({ records: z.array(statusAnswer), next: z.string().nullable() });

export const recordRequest = z.strictObject({ key: recordKey.min(1) });

export const replaceRequest = z.strictObject({
  key: recordKey.min(1),
  credential: z.string(),
  reason: noNul.min(1).max(1000).optional().describe("Kept in the store, in clear."),
});
export const replaceAnswer = z.object({ revoked: z.int(), parcel: parcel.optional() });
