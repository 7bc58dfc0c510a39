import { ENGLISH, type Words } from "./english.ts";
import { FRENCH } from "./french.ts";
import { SPANISH } from "./spanish.ts";

export const LANGUAGES: ReadonlyMap<string, Words> = new Map([
  ["en", ENGLISH],
  ["fr", FRENCH],
  ["es", SPANISH],
]);
