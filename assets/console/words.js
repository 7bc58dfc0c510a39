// Values, counts and times, as staff read them.
/** @import { ModelSummary } from "../../src/server/console/schemas.ts" */
/** @typedef {ModelSummary["credentials"][number]} CredentialType */

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(text: string) => string} */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(iso: string) => string} */
export const timeText = (iso) =>
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const STATUS_TONES = { valid: "good", suspended: "warn", revoked: "bad" };

/** @type {(type: CredentialType | undefined, path: string) => string} */
export function claimLabel(type, path) {
  const claim = type?.claims.find((known) => `${path}.`.startsWith(`${known.path}.`));
  if (claim === undefined) return path;
  const rest = path.slice(claim.path.length + 1).split(".");
  const steps = rest.map((step) => (/^\d+$/.test(step) ? Number(step) + 1 : step.replaceAll("_", " ")));
  return [claim.label, ...steps].join(" ").trim();
}

/**
 * Each value of a record by its dotted path. `type` is left out: it names a concept, and says nothing of the person.
 * @type {(value: unknown, path?: string) => [string, string][]}
 */
export function claimValues(value, path = "") {
  if (typeof value === "boolean") return [[path, value ? "Yes" : "No"]];
  if (typeof value !== "object" || value === null) return [[path, String(value)]];
  return Object.entries(value)
    .filter(([name]) => name !== "type")
    .flatMap(([name, member]) => claimValues(member, path === "" ? name : `${path}.${name}`));
}
