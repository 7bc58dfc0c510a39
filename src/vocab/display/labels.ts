/** What people call a model's entries and a credential's claims. */
import type { Entry, Text } from "../types.ts";

/** The wording in the first of `languages` that has one, or else in any. `fr-CA` finds `fr`, and the reverse. */
export function textIn(text: Text, languages: readonly string[]): string | undefined {
  const tags = Object.keys(text);
  const primary = (tag: string): string | undefined => tag.toLowerCase().split("-")[0];
  for (const wanted of languages) {
    const tag = tags.includes(wanted) ? wanted : tags.find((other) => primary(other) === primary(wanted));
    if (tag !== undefined) return text[tag];
  }
  return Object.values(text)[0];
}

/** `given_name` and `GivenName` become "Given name". */
export function nameAsLabel(name: string): string {
  const words = name.replace(/(?<=[a-z0-9])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.replaceAll("_", " ").replace(/^./u, (letter) => letter.toUpperCase());
}

export function labelIn({ label, id, namespace }: Entry, languages: readonly string[]): string {
  return textIn(label, [...languages, ...namespace.languages]) || nameAsLabel(id);
}

/** A label with the records that it stands in, such as "Mother: Given name". */
export function withRoles(roles: readonly string[], label: string): string {
  return [...roles, label].join(": ");
}
