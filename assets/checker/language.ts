/** The reader's language, and times in it. */
import { preferredAmong, rememberChoice, withRegion } from "../language-choice.ts";
import { ENGLISH, type Words } from "./words/english.ts";
import { FRENCH } from "./words/french.ts";
import { SPANISH } from "./words/spanish.ts";

export const LANGUAGES: ReadonlyMap<string, Words> = new Map([
  ["en", ENGLISH],
  ["fr", FRENCH],
  ["es", SPANISH],
]);

export interface Language {
  readonly tag: string;
  readonly words: Words;
}

const CHOICE = "claimsmith-checker-language";
const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

export function languageNamed(primary: string): Language {
  return { tag: withRegion(primary), words: LANGUAGES.get(primary) ?? ENGLISH };
}

export const preferredLanguage = (): Language => languageNamed(preferredAmong(LANGUAGES, CHOICE));

export const rememberLanguage = (primary: string): void => rememberChoice(CHOICE, primary);

/** Such as "3 hours ago". `time` is in seconds since 1970. */
export function timeAgo(time: number, { tag, words }: Language): string {
  const passed = Date.now() / 1000 - time;
  const [unit, length] = UNITS.find(([, seconds]) => Math.abs(passed) >= seconds) ?? [];
  return unit === undefined
    ? words.justNow
    : new Intl.RelativeTimeFormat(tag).format(-Math.trunc(passed / length), unit);
}
