/** The bodies of the calls about what waits to be handed out. */
import { z } from "@hono/zod-openapi";
import { PAGE_SIZES, PRINT_LAYOUTS } from "../../../print/choices.ts";
import { language, noNul, parcel } from "./shared.ts";

const id = noNul.max(100);

export const parcelsAnswer = z.object({ parcels: z.array(parcel) });

export const linesRequest = z.strictObject({ id });
export const linesAnswer = z.object({ jsonl: z.string().describe("As `issue` or `offers` writes it.") });

export const printRequest = z.strictObject({
  id,
  start: z.int().min(0).optional().describe("How many lines to pass over. One call prints `printed_lines`."),
  language,
  layout: z.enum(PRINT_LAYOUTS).optional(),
  page_size: z.enum(PAGE_SIZES).optional(),
});
export const printAnswer = z.object({
  documents: z.array(
    z.object({
      kind: z.enum(["cards", "certificates", "letters", "pins"]),
      count: z.int(),
      html: z.string(),
    }),
  ),
  refused: z.array(z.object({ key: z.string().nullable(), code: z.string(), reason: z.string() })),
});

export const removeRequest = z.strictObject({
  id,
  count: z.int().describe("As it was listed. A parcel that has grown since is not removed."),
});

export type PrintRequest = z.infer<typeof printRequest>;
export type Printed = z.infer<typeof printAnswer>;
