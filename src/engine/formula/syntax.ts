/** The tree of a formula, and faults at a place in its text. */

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** How tightly each operator binds. */
export const BINDING = {
  or: 1,
  and: 2,
  "==": 4,
  "!=": 4,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  in: 4,
  "not in": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "%": 6,
  "^": 8,
} as const;
export const PREFIX_BINDING = { not: 3, "-": 7 } as const;
export const COMPARISON = BINDING["=="];

export type Operator = keyof typeof BINDING;

export type Form =
  | { readonly form: "number"; readonly digits: string }
  | { readonly form: "text"; readonly value: string }
  | { readonly form: "boolean"; readonly value: boolean }
  | { readonly form: "null" }
  | { readonly form: "list"; readonly items: readonly Syntax[] }
  /** `name`, or with `local`, `$name`. */
  | { readonly form: "name"; readonly name: string; readonly local: boolean }
  /** `$` alone: the item that a list function is looking at. */
  | { readonly form: "item" }
  /** `target[]` */
  | { readonly form: "each"; readonly target: Syntax }
  | { readonly form: "member"; readonly target: Syntax; readonly name: string; readonly nameSpan: Span }
  | { readonly form: "prefix"; readonly operator: keyof typeof PREFIX_BINDING; readonly operand: Syntax }
  | { readonly form: "binary"; readonly operator: Operator; readonly left: Syntax; readonly right: Syntax }
  | { readonly form: "call"; readonly name: string; readonly args: readonly Syntax[] };

export type Syntax = Form & { readonly span: Span };
export type SyntaxOf<F extends Form["form"]> = Extract<Syntax, { form: F }>;

export const KEYWORDS: ReadonlySet<string> = new Set(["and", "or", "not", "in", "null", "true", "false"]);

export function partsOf(syntax: Syntax): readonly Syntax[] {
  switch (syntax.form) {
    case "list":
      return syntax.items;
    case "each":
    case "member":
      return [syntax.target];
    case "prefix":
      return [syntax.operand];
    case "binary":
      return [syntax.left, syntax.right];
    case "call":
      return syntax.args;
    default:
      return [];
  }
}

/** The number of nodes in a tree, which is the steps that one pass over it takes. */
export const sizeOf = (syntax: Syntax): number =>
  partsOf(syntax).reduce((size, part) => size + sizeOf(part), 1);

const SHOWN_AROUND = 60;

/** A mistake in a formula's text. It stays inside the engine, which reports it with `describe`. */
export class Mistake {
  readonly sentence: string;
  readonly span: Span;

  constructor(sentence: string, span: Span) {
    this.sentence = sentence;
    this.span = span;
  }

  /** The sentence, then the formula on one line, then carets under the place. */
  describe(source: string): string {
    const { start, end } = this.span;
    const from = Math.max(0, start - SHOWN_AROUND);
    const to = start + SHOWN_AROUND;
    const before = (from > 0 ? "…" : "") + source.slice(from, start);
    const after = source.slice(start, to) + (to < source.length ? "…" : "");
    const width = (text: string): number => [...text.replace(/\p{Mn}/gu, "")].length;
    const carets = "^".repeat(Math.max(1, width(source.slice(start, Math.min(end, to)))));
    const line = (before + after).replace(/[\s\p{Cc}]/gu, " ").trimEnd();
    return `${this.sentence}\n  ${line}\n  ${" ".repeat(width(before))}${carets}`;
  }
}
