import { createRequire } from "node:module";
import type { RE2JS } from "re2js";
import { ClaimsmithError, messageOf } from "../errors.ts";

export interface Pattern {
  /** Whether the pattern matches anywhere in the text, as in JSON Schema. */
  test(text: string): boolean;
}

let engine: typeof RE2JS | undefined;

/** Compiles a pattern that a user wrote. Matching takes linear time, so no value can stall a run. */
export function compilePattern(source: string): Pattern {
  // Loaded on first use: most models have no pattern, and a cold start should not pay for the engine.
  engine ??= (createRequire(import.meta.url)("re2js") as typeof import("re2js")).RE2JS;
  try {
    const compiled = engine.compile(engine.translateRegExp(source));
    return { test: (text) => compiled.test(text) };
  } catch (error) {
    const cause = messageOf(error).replace(/^error parsing regexp: /, "");
    throw new ClaimsmithError(
      "invalid_pattern",
      `The pattern cannot be used: ${cause}. Lookahead, lookbehind and backreferences are not supported.`,
      { cause: error },
    );
  }
}
