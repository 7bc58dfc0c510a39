import { z } from "zod";
import { isDuration } from "../engine/values/dates.ts";
import { secondsIn } from "../issuer/time.ts";

/** The length of a setting's duration, which must not depend on the day that the service starts. */
export const lengthOf = (duration: string): number => secondsIn(duration, new Date(0));

export function durationSchema(shortest: string, longest: string): z.ZodString {
  const fits = (text: string): boolean =>
    isDuration(text) && lengthOf(text) >= lengthOf(shortest) && lengthOf(text) <= lengthOf(longest);
  return z.string().refine(fits, `must be an ISO 8601 duration from ${shortest} to ${longest}`);
}
