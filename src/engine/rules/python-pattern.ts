/** Patterns written for Python's `re`, in the syntax of JSON Schema. */
import { compilePattern, portablePattern } from "../pattern.ts";

export const REGEX_MODULES = ["search", "match", "fullmatch"] as const;

// An escape, a whole class, a named or plain group's opening, a count, or a bracket that stands for itself.
const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?P<\w+>|\{\d*,\d*\}|\{\d+\}|[{}\]]/gsu;

function translateToken(token: string): string {
  if (token === "\\A") return "^";
  if (token === "\\Z") return "$";
  if (token.startsWith("(")) return "(";
  if (token.length === 1) return `\\${token}`;
  return token.replace(/^\{,/, "{0,").replace(/^(\[\^?)\]/, "$1\\]");
}

/** Throws `invalid_pattern` for what can't run in linear time, such as lookaround. */
export function fromPythonPattern(source: string, module: (typeof REGEX_MODULES)[number] = "search"): string {
  const pattern = portablePattern(source.replace(TOKEN, translateToken));
  // Checked before it is wrapped, which could balance a stray bracket.
  compilePattern(pattern);
  if (module === "search") return pattern;
  const whole = pattern.includes("|") ? `(${pattern})` : pattern.replace(/^\^/, "");
  return module === "match" ? `^${whole}` : `^${whole}$`;
}
