/** The `fields` of a suggested mapping, as data for a form. */
import {
  type ClaimPath,
  isDerived,
  overlap,
  ownPaths,
  resolvePath,
} from "../../registry/mapping/claim-paths.ts";
import { type ColumnSample, typeFitting } from "../../registry/suggest/column-sample.ts";
import { type Entry, entryClaims } from "../../registry/suggest/entry-claims.ts";
import { textIn, withRoles } from "../../vocab/display/labels.ts";
import type { Property } from "../../vocab/types.ts";
import type { YamlValue } from "../../vocab/yaml/value.ts";
import { type Languages, nameOfPath } from "./labels.ts";
import type { Proposal } from "./schemas/uploads.ts";
import type { Doubt } from "./suggestion.ts";

type Field = Proposal["fields"][number];

export interface Suggestion {
  readonly entry: Entry;
  /** Its lines that are switched on. */
  readonly mapping: YamlValue;
  /** Of its fields. */
  readonly doubts: readonly Doubt[];
  readonly columns: readonly ColumnSample[];
}

const columnOf = (field: YamlValue): string | undefined =>
  (field.kind === "map" ? field.get("column") : field).text();

/** The claims to offer. A list of records is offered as the members of its first item, as columns hold them. */
function claimsToFill(entry: Entry, proposed: readonly ClaimPath[]): ClaimPath[] {
  return entryClaims(entry).flatMap((claim) => {
    const own = proposed.filter((path) => overlap(path, claim));
    const { concept, multiple } = claim.last.property ?? {};
    const item = { ...claim.last, index: 0 };
    const usual =
      concept && multiple
        ? ownPaths(concept).map(({ last }) => ({ parents: [...claim.parents, item], last }))
        : [claim];
    return [
      ...own,
      ...usual.filter((path) => !isDerived(path) && !own.some((other) => overlap(other, path))),
    ];
  });
}

function codesOf({ vocabulary, namespace }: Property, languages: Languages): Field["codes"] {
  return [...(vocabulary?.values.values() ?? [])].map(({ code, label }) => ({
    code,
    label: textIn(label, [...languages, ...namespace.languages]) || code,
  }));
}

/** The suggestion has a placeholder, which is no code of the vocabulary, for each meaning that it does not know. */
function valuesOf(field: YamlValue | undefined, codes: Field["codes"]): Field["values"] {
  if (field?.kind !== "map" || !field.get("values").isWritten) return undefined;
  return field
    .get("values")
    .members()
    .map((value) => ({ text: value.name, code: codes.find(({ code }) => code === value.text())?.code }));
}

function concernOf(field: Field, { columns }: Suggestion, property?: Property): Field["concern"] {
  const { column, candidates, values, spelling } = field;
  if (column.doubt === undefined) return undefined;
  if (values !== undefined) return "codes";
  const sample = columns.find(({ name }) => name === column.value);
  if (sample === undefined) return candidates.length > 0 ? "not_chosen" : "missing";
  const { eitherOrder = 0, eitherMark = 0 } = property ? typeFitting(sample, property).evidence : {};
  return spelling === undefined && eitherOrder + eitherMark > 0 ? "spelling" : "guessed";
}

function proposeField(claim: ClaimPath, suggestion: Suggestion, languages: Languages): Field {
  const { mapping } = suggestion;
  const { path, roles, name } = nameOfPath(claim, languages);
  const { property } = claim.last;
  const { type = "any", required = false } = property ?? {};
  const chosen = mapping.get("fields").get(path);
  const doubts = suggestion.doubts.filter(({ setting }) => setting.name === path);
  const candidates = chosen.isWritten ? [] : doubts.flatMap(({ setting }) => columnOf(setting) ?? []);
  // A column that might as well fill another claim, such as the other parent's, is never put forward alone.
  const isOnlyFit =
    candidates.length === 1 &&
    suggestion.doubts.filter(({ setting }) => columnOf(setting) === candidates[0]).length === 1;
  const codes = property === undefined ? [] : codesOf(property, languages);
  const spellingKey = type === "date" || type === "datetime" ? "date_format" : "decimal";
  const field: Field = {
    path,
    roles,
    name,
    label: withRoles(roles, name),
    type,
    required: required && claim.parents.every(({ index }) => index === undefined),
    column: { value: columnOf(chosen), doubt: doubts[0]?.text },
    candidates,
    spelling: chosen.get(spellingKey).text() ?? mapping.get(spellingKey).text(),
    codes,
    values: codes.length === 0 ? undefined : valuesOf(isOnlyFit ? doubts[0]?.setting : chosen, codes),
  };
  return { ...field, concern: concernOf(field, suggestion, property) };
}

export function proposeFields(suggestion: Suggestion, languages: Languages): Field[] {
  const { entry, mapping, doubts } = suggestion;
  const lines = [...mapping.get("fields").members(), ...doubts.map(({ setting }) => setting)];
  const proposed = [...new Set(lines.map(({ name }) => name))]
    .map((name) => resolvePath(entry.concept, name))
    .filter((path) => typeof path !== "string");
  return claimsToFill(entry, proposed).map((claim) => proposeField(claim, suggestion, languages));
}
