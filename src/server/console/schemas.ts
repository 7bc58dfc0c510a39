/** The bodies of the console's calls. The browser's scripts are type-checked against these. */
import { z } from "@hono/zod-openapi";
import { LIMITS } from "../../limits.ts";

const sheet = {
  credential: z.string().describe("A credential type of the model."),
  file: z.strictObject({
    name: z.string().min(1).max(255).describe("Only for messages, and for its extension."),
    content: z.base64().describe("The file's bytes, in base64."),
  }),
};
const mapped = {
  ...sheet,
  mapping: z
    .string()
    .max(LIMITS.uploadMappingCharacters, `is over the limit of ${LIMITS.uploadMappingCharacters} characters`)
    .describe("A mapping file's text, with no `source`, `table` or `query`."),
};

export const proposalRequest = z.strictObject({
  ...sheet,
  sheet: z.string().min(1).optional(),
  encoding: z.string().min(1).optional(),
});
export const checkRequest = z.strictObject(mapped);
export const issueRequest = z.strictObject({
  ...mapped,
  ticket: z.string().max(200).describe("From the check of these rows. It works once."),
  reissue: z.boolean().optional().describe("Also issue to the rows that have a `standing`."),
});
export const rowOfferRequest = z.strictObject({
  ...mapped,
  row: z.int().describe("As the check numbers it."),
  tx_code: z.boolean().optional().describe("Demand a PIN."),
  reissue: z.boolean().optional().describe("Offer it even if the record is suspended or revoked."),
});
export const qrRequest = z.strictObject({ text: z.string().min(1) });

export const modelAnswer = z.object({
  name: z.string(),
  issuer: z.string().optional().describe("Absent from a service that only verifies."),
  systems: z.array(z.string()),
  default_system: z.string().optional(),
  limits: z.object({ file_bytes: z.int(), rows: z.int() }),
  credentials: z.array(
    z.object({
      key: z.string(),
      id: z.string(),
      label: z.string(),
      claims: z.array(z.object({ path: z.string(), label: z.string(), always_shown: z.boolean() })),
    }),
  ),
});

const guess = z.object({
  value: z.string().optional(),
  doubt: z.string().optional().describe("Why a person should check it."),
});

export const proposalAnswer = z.object({
  columns: z.array(z.object({ name: z.string(), examples: z.array(z.string()) })),
  key: guess,
  system: guess,
  ended: guess.describe("A column that may mark ended records. It is never chosen for the user."),
  holder_key: z.string().optional(),
  fields: z.array(
    z.object({
      path: z.string(),
      label: z.string(),
      type: z.string(),
      required: z.boolean(),
      column: guess,
      spelling: z.string().optional().describe("The `date_format` or `decimal` that the values show."),
    }),
  ),
});

const rowName = { row: z.int(), key: z.string().nullable() };

export const checkAnswer = z.object({
  ticket: z.string(),
  skipped: z.int(),
  warnings: z.array(z.string()),
  good: z.array(
    z.object({
      ...rowName,
      claims: z.record(z.string(), z.unknown()).describe("What would be signed."),
      standing: z
        .enum(["valid", "suspended", "revoked"])
        .optional()
        .describe("Of the record's newest credential of this type, unless that simply ran out."),
    }),
  ),
  refused: z.array(
    z.object({
      ...rowName,
      problems: z.array(z.object({ code: z.string(), column: z.string().optional(), reason: z.string() })),
    }),
  ),
  rejects_csv: z.string().describe("The refused rows, as `issue --rejects` writes them."),
});

export const issueAnswer = z.object({
  issued: z.array(z.object({ ...rowName, credential: z.string() })),
  left_out: z.int().describe("Good rows that have a `standing`."),
});

export const qrAnswer = z.object({ svg: z.string() });

export type ProposalRequest = z.infer<typeof proposalRequest>;
export type CheckRequest = z.infer<typeof checkRequest>;
export type IssueRequest = z.infer<typeof issueRequest>;
export type RowOfferRequest = z.infer<typeof rowOfferRequest>;
export type ModelSummary = z.infer<typeof modelAnswer>;
export type Proposal = z.infer<typeof proposalAnswer>;
export type Checked = z.infer<typeof checkAnswer>;
export type IssuedRows = z.infer<typeof issueAnswer>;
