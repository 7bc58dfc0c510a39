/** The reader's language, and numbers and times in it. A change of language loads the page afresh. */
import { preferredAmong, rememberChoice, withRegion } from "../language-choice.ts";
import { ENGLISH } from "./words/english.ts";
import { LANGUAGES } from "./words/languages.ts";

const CHOICE = "claimsmith-console-language";
// Where storage is blocked, the address carries the choice.
const asked = new URLSearchParams(location.search).get("language") ?? "";

export const primary = LANGUAGES.has(asked) ? asked : preferredAmong(LANGUAGES, CHOICE);
export const language = withRegion(primary);
export const words = LANGUAGES.get(primary) ?? ENGLISH;

export function switchLanguage(chosen: string): void {
  rememberChoice(CHOICE, chosen);
  location.search = `?language=${chosen}`;
}

export const numberText = (count: number): string => count.toLocaleString(language);

/** With the month by name, since 03/04 is read both ways. */
export const timeText = (iso: string): string =>
  new Date(iso).toLocaleString(language, {
    year: "numeric",
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
  });

/** The wording for a name that the service gave, which a newer service may have more of. */
export function wordFor(table: Readonly<Record<string, string>>, name: string): string | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
