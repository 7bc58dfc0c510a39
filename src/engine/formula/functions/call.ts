import type { Kind, ValueOfKind } from "../../values/value.ts";
import { Mistake, type Syntax, type SyntaxOf } from "../syntax.ts";
import { type Evaluate, one, type Term, type Type, type Typed } from "../term.ts";

/** With `item`, the argument is read once for each item of a list. */
type CheckArgument = (argument: Syntax, item?: Type) => Term;

/** One use of a function. Its definition decides how each argument is checked. */
export class Call {
  readonly syntax: SyntaxOf<"call">;
  readonly check: CheckArgument;

  constructor(syntax: SyntaxOf<"call">, check: CheckArgument) {
    this.syntax = syntax;
    this.check = check;
  }

  argument(index: number): Syntax {
    const argument = this.syntax.args[index];
    if (argument === undefined) throw new Mistake("An argument is missing.", this.syntax.span);
    return argument;
  }

  has(index: number): boolean {
    return index < this.syntax.args.length;
  }

  term(index: number): Term {
    return this.check(this.argument(index));
  }

  terms(from = 0): Term[] {
    return this.syntax.args.slice(from).map((argument) => this.check(argument));
  }

  one<K extends Kind>(index: number, kind: K, otherwise?: ValueOfKind[K]): Evaluate<ValueOfKind[K]> {
    return this.has(index) ? one(this.term(index), kind) : () => otherwise;
  }
}

export interface Definition {
  /** What follows the name, for messages. */
  readonly usage: string;
  readonly takes: readonly [least: number, most: number];
  check(call: Call): Typed;
}

export type Definitions = Readonly<Record<string, Definition>>;
