/** The bodies of the calls that every console has, one that only verifies included. */
import { z } from "@hono/zod-openapi";
import { isJsonObject, type JsonObject } from "../../../json.ts";
import { claimName, delivery, language, registryNumber } from "./shared.ts";

export const modelQuery = z.object({ language });

const credentialType = z.object({
  key: z.string(),
  id: z.string(),
  label: z.string(),
  has_paper: z.boolean(),
  claims: z.array(z.object({ ...claimName, label: z.string(), always_shown: z.boolean() })),
});

export const modelAnswer = z.object({
  name: z.string(),
  service_name: z.string().optional().describe("The project's `name`."),
  issuer: z.string().optional().describe("Absent from a service that only verifies."),
  languages: z.array(z.string()).readonly().describe("Those of the model's labels."),
  has_checker: z.boolean(),
  systems: z.array(z.string()),
  default_system: z.string().optional(),
  limits: z.object({ file_bytes: z.int(), rows: z.int(), printed_lines: z.int() }),
  credentials: z.array(credentialType),
  foreign_credentials: z.array(credentialType).describe("Those that only trusted issuers' models have."),
  registries: z.array(
    z.object({
      number: registryNumber,
      credential: z.string(),
      delivery,
      scope: z.string().optional(),
      mapping: z.string().optional().describe("Its file's name, if it can also read an upload."),
    }),
  ),
});

const scalar = z.union([z.string(), z.number(), z.boolean()]);

export const claimsRequest = z.strictObject({
  language,
  vct: z.string().describe("From the `payload` of a verification's result."),
  claims: z.custom<JsonObject>(isJsonObject, "must be an object").openapi({ type: "object" }),
  mappings: z.array(z.object({ path: z.string(), system: z.string(), from: scalar, to: scalar.nullable() })),
});

export const claimsAnswer = z.object({
  label: z.string(),
  lines: z.array(z.object({ ...claimName, value: z.string() })),
});

export const qrRequest = z.strictObject({ text: z.string().min(1) });
export const qrAnswer = z.object({ svg: z.string() });

export type ModelSummary = z.infer<typeof modelAnswer>;
export type TypeSummary = z.infer<typeof credentialType>;
export type ClaimsRequest = z.infer<typeof claimsRequest>;
export type ShownClaims = z.infer<typeof claimsAnswer>;
