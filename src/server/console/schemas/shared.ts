/** What the bodies of several of the console's calls have in common. The page is type-checked against all of them. */
import { z } from "@hono/zod-openapi";
import { DELIVERIES } from "../../../issuer/project.ts";

export const language = z
  .string()
  .regex(/^[a-z]{2,3}(-[A-Z][a-z]{3})?(-[A-Z]{2})?$/, "must be a language, such as fr or fr-SN")
  .optional()
  .describe("Of labels and dates. Default: English.");

export const delivery = z.enum(DELIVERIES);
export const registryNumber = z.int().min(0).describe("Its `number` among the summary's `registries`.");
export const ticket = z.string().max(200);
export const noNul = z.string().regex(/^[^\0]*$/, "must be text");

export const claimName = {
  path: z.string(),
  roles: z.array(z.string()).readonly().describe("Whose claim it is, from the outermost record."),
  name: z.string().describe("Its label, without the roles."),
};

export const parcel = z.object({
  id: z.string(),
  type: z.string(),
  delivery,
  made_at: z.iso.datetime(),
  count: z.int(),
  key: z.string().optional().describe("Where it is for one record."),
});

export const refusedRow = z.object({
  row: z.int(),
  key: z.string().nullable(),
  problems: z.array(
    z.object({
      code: z.string(),
      column: z.string().optional(),
      claim: z.object(claimName).optional(),
      value: z.string().optional(),
      reason: z.string(),
    }),
  ),
});

export const endedRow = z
  .object({ row: z.int(), key: z.string().nullable(), column: z.string(), value: z.string() })
  .describe("A cell that is not signed, and that seems to say that the record has ended.");

export type EndedRow = z.infer<typeof endedRow>;
export type ClaimName = z.infer<z.ZodObject<typeof claimName>>;
export type Delivery = z.infer<typeof delivery>;
export type RefusedRow = z.infer<typeof refusedRow>;
