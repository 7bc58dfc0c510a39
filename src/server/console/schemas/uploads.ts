/** The bodies of the calls that carry a spreadsheet. */
import { z } from "@hono/zod-openapi";
import { LIMITS } from "../../../limits.ts";
import {
  claimName,
  delivery,
  endedRow,
  language,
  parcel,
  refusedRow,
  registryNumber,
  ticket,
} from "./shared.ts";

const sheet = {
  credential: z.string().describe("A credential type of the model."),
  file: z.strictObject({
    name: z.string().min(1).max(255).describe("Only for messages, and for its extension."),
    content: z.base64().describe("The file's bytes, in base64."),
  }),
  language,
};
const mapped = {
  ...sheet,
  mapping: z
    .string()
    .max(LIMITS.uploadMappingCharacters, `is over the limit of ${LIMITS.uploadMappingCharacters} characters`)
    .optional()
    .describe("A mapping file's text, with no `source`, `table` or `query`."),
  registry: registryNumber.optional().describe("In place of `mapping`: use that registry's."),
  delivery: delivery.optional().describe("What to make. It is then kept as a parcel, and not returned."),
};

export const proposalRequest = z.strictObject({
  ...sheet,
  sheet: z.string().min(1).optional(),
  encoding: z.string().min(1).optional(),
});
export const checkRequest = z.strictObject(mapped);
export const issueRequest = z.strictObject({
  ...mapped,
  ticket: ticket.describe("From the check of these rows. It works once."),
  reissue: z.boolean().optional().describe("Also issue to the rows that have a `standing`."),
  skip_ended: z.boolean().optional().describe("Leave out the rows that look `ended`."),
  tx_code: z.boolean().optional().describe("For wallets: demand a PIN."),
});
export const rowOfferRequest = z.strictObject({
  ...mapped,
  row: z.int().describe("As the check numbers it."),
  tx_code: z.boolean().optional().describe("Demand a PIN."),
  reissue: z.boolean().optional().describe("Offer it even if the record is suspended or revoked."),
});

const guess = z.object({
  value: z.string().optional(),
  doubt: z.string().optional().describe("Why a person should check it."),
});

export const proposalAnswer = z.object({
  columns: z.array(z.object({ name: z.string(), examples: z.array(z.string()) })),
  short_lists: z
    .array(z.object({ column: z.string(), values: z.array(z.object({ text: z.string(), rows: z.int() })) }))
    .describe("All the values of each column that has few."),
  key: guess,
  key_columns: z.array(z.string()).describe("The key may be made of several."),
  system: guess,
  empty: z.array(z.string()).describe("Words that seem to stand for no value."),
  ended: guess.describe("A column that may mark ended records."),
  skips: z
    .array(z.object({ column: z.string(), values: z.array(z.string()).optional() }))
    .describe("The values that mark ended records. With none listed, any value does."),
  holder_key: z.string().optional(),
  fields: z.array(
    z.object({
      ...claimName,
      label: z.string(),
      type: z.string(),
      required: z.boolean(),
      column: guess,
      concern: z.enum(["guessed", "not_chosen", "missing", "spelling", "codes"]).optional(),
      candidates: z.array(z.string()).describe("Columns that may fit, where none was chosen."),
      spelling: z.string().optional().describe("The `date_format` or `decimal` that the values show."),
      codes: z.array(z.object({ code: z.string(), label: z.string() })).describe("Those of its vocabulary."),
      values: z
        .array(z.object({ text: z.string(), code: z.string().optional() }))
        .optional()
        .describe("A code table for the column. A value with no `code` needs a person to choose one."),
    }),
  ),
});

const rowName = { row: z.int(), key: z.string().nullable() };

export const checkAnswer = z.object({
  ticket: z.string(),
  skipped: z.int(),
  warnings: z.array(z.string()),
  has_key: z.boolean(),
  unused_columns: z.array(z.string()).readonly(),
  orphan_rows: z.int(),
  doubtful: z.array(refusedRow).describe("Good rows that have a warning."),
  claims: z.array(z.object(claimName)).describe("Those that some good row has, in the model's order."),
  good: z.array(
    z.object({
      ...rowName,
      claims: z.record(z.string(), z.unknown()).describe("What would be signed."),
      shown: z.array(z.string()).describe("Each of the answer's `claims`, as a person reads it."),
      standing: z
        .enum(["valid", "suspended", "revoked", "offered"])
        .optional()
        .describe("Of the record's newest credential of this type, unless that simply ran out."),
      ended: endedRow.optional(),
    }),
  ),
  refused: z.array(refusedRow),
  rejects_csv: z.string().describe("The refused rows, as `issue --rejects` writes them."),
});

export const issueAnswer = z.object({
  issued: z.array(z.object({ ...rowName, credential: z.string() })).describe("Empty with a `delivery`."),
  parcel: parcel.optional(),
  left_out: z.int().describe("Good rows that got nothing."),
});

export type ProposalRequest = z.infer<typeof proposalRequest>;
export type CheckRequest = z.infer<typeof checkRequest>;
export type IssueRequest = z.infer<typeof issueRequest>;
export type RowOfferRequest = z.infer<typeof rowOfferRequest>;
export type Proposal = z.infer<typeof proposalAnswer>;
export type Checked = z.infer<typeof checkAnswer>;
export type IssuedRows = z.infer<typeof issueAnswer>;
