/** Claims as staff read them: in their language, in the model's order, and each with whose it is. */
import { getOwn, isJsonObject, itemsOf, type Json, type JsonObject, setOwn } from "../../json.ts";
import { type ClaimPath, pathText, resolvePath, stepsOf } from "../../registry/mapping/claim-paths.ts";
import { claimSections } from "../../vocab/display/claim-sections.ts";
import { labelIn, nameAsLabel } from "../../vocab/display/labels.ts";
import type { Concept, CredentialType } from "../../vocab/types.ts";
import type { ClaimName } from "./schemas/shared.ts";

export type Languages = readonly string[];

export const languagesOf = ({ language = "en" }: { readonly language?: string }): Languages => [language];

export function nameOfPath(path: ClaimPath, languages: Languages): ClaimName {
  const labels = stepsOf(path).map(({ name, property, index }) => {
    const label = property === undefined ? nameAsLabel(name) : labelIn(property, languages);
    return index === undefined ? label : `${label} (${index + 1})`;
  });
  return { path: pathText(path), roles: labels.slice(0, -1), name: labels.at(-1) ?? "" };
}

/** Nothing where the path is no claim, as with a problem of the whole row. */
export function nameAt(
  concept: Concept,
  path: string | undefined,
  languages: Languages,
): ClaimName | undefined {
  const claim = path ? resolvePath(concept, path) : "";
  return typeof claim === "string" ? undefined : nameOfPath(claim, languages);
}

export function claimLines(
  type: CredentialType,
  claims: JsonObject,
  languages: Languages,
): (ClaimName & { value: string })[] {
  return claimSections(type, claims, languages).flatMap(({ roles, lines }) =>
    lines.map(({ path, label, values }) => ({ path, roles, name: label, value: values.join(", ") })),
  );
}

/** A value with every member and item that either has. */
function union(first: Json | undefined, second: Json): Json {
  if (Array.isArray(second)) {
    const items = itemsOf(first);
    return [...second.map((item, index) => union(items[index], item)), ...items.slice(second.length)];
  }
  if (!isJsonObject(second)) return first ?? second;
  const joined = isJsonObject(first) ? { ...first } : {};
  for (const [name, value] of Object.entries(second))
    setOwn(joined, name, union(getOwn(joined, name), value));
  return joined;
}

/** Several records under the same columns. */
export function claimTable(
  type: CredentialType,
  records: readonly JsonObject[],
  languages: Languages,
): { columns: ClaimName[]; rows: string[][] } {
  const lines = records.map((record) => claimLines(type, record, languages));
  const all = records.reduce<Json>(union, {});
  // The records' own lines come last, so that none is dropped where a claim is text in one and a record in another.
  const named = [claimLines(type, isJsonObject(all) ? all : {}, languages), ...lines].flat();
  const columns = new Map<string, ClaimName>();
  for (const { path, roles, name } of named) if (!columns.has(path)) columns.set(path, { path, roles, name });
  const rows = lines.map((own) => {
    const values = new Map(own.map(({ path, value }) => [path, value]));
    return [...columns.keys()].map((path) => values.get(path) ?? "");
  });
  return { columns: [...columns.values()], rows };
}
