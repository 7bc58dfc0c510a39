import { LIMITS } from "../../limits.ts";
import {
  BINDING,
  COMPARISON,
  type Form,
  Mistake,
  type Operator,
  PREFIX_BINDING,
  type Syntax,
} from "./syntax.ts";
import { type Token, tokenAfter } from "./tokens.ts";

const isOperator = (symbol: string): symbol is Operator => Object.hasOwn(BINDING, symbol);

/** Precedence climbing, one token ahead. */
class Parser {
  readonly #source: string;
  #next: Token;
  #lastEnd = 0;
  #depth = 0;
  #operators = 0;

  constructor(source: string) {
    this.#source = source;
    this.#next = tokenAfter(source, 0);
  }

  formula(): Syntax {
    const syntax = this.#expression(0);
    if (this.#next.type === "end") return syntax;
    if (this.#sees(")")) throw new Mistake("This bracket was never opened.", this.#next);
    const hint = this.#next.type === "name" ? " A name with spaces is written in backticks." : "";
    throw new Mistake(`Expected an operator.${hint}`, this.#next);
  }

  #take(): Token {
    const token = this.#next;
    this.#lastEnd = token.end;
    this.#next = tokenAfter(this.#source, token.end);
    return token;
  }

  #sees(symbol: string): boolean {
    return this.#next.type === "symbol" && this.#next.value === symbol;
  }

  #accept(symbol: string): boolean {
    const seen = this.#sees(symbol);
    if (seen) this.#take();
    return seen;
  }

  #expect(symbol: string): void {
    if (!this.#accept(symbol)) throw new Mistake(`Expected "${symbol}".`, this.#next);
  }

  #name(): Token {
    if (this.#next.type !== "name") throw new Mistake("Expected a name.", this.#next);
    return this.#take();
  }

  #since(start: number, form: Form): Syntax {
    return { ...form, span: { start, end: this.#lastEnd } };
  }

  /** `a + b + c` nests without brackets. It may be far longer than brackets are deep, but not without end. */
  #countOperator(): void {
    if (++this.#operators <= LIMITS.formulaOperators) return;
    throw new Mistake(`The formula is over the limit of ${LIMITS.formulaOperators} operators.`, this.#next);
  }

  #operator(): Operator | undefined {
    if (this.#sees("not")) return "not in";
    return this.#next.type === "symbol" && isOperator(this.#next.value) ? this.#next.value : undefined;
  }

  /** An expression whose operators all bind more tightly than `floor`. */
  #expression(floor: number): Syntax {
    if (++this.#depth > LIMITS.formulaDepth) {
      throw new Mistake(`The formula is nested over the limit of ${LIMITS.formulaDepth} levels.`, this.#next);
    }
    const { start } = this.#next;
    let left = this.#prefixed(floor);
    let compared = false;
    for (
      let operator = this.#operator();
      operator && BINDING[operator] > floor;
      operator = this.#operator()
    ) {
      if (compared && BINDING[operator] === COMPARISON) {
        throw new Mistake('Comparisons cannot be chained. Join them with "and".', this.#next);
      }
      compared = BINDING[operator] === COMPARISON;
      this.#countOperator();
      this.#take();
      if (operator === "not in") this.#expect("in");
      // Powers group from the right, and may have a sign.
      const right = this.#expression(operator === "^" ? PREFIX_BINDING["-"] : BINDING[operator]);
      left = this.#since(start, { form: "binary", operator, left, right });
    }
    this.#depth--;
    return left;
  }

  #prefixed(floor: number): Syntax {
    const { start } = this.#next;
    if (this.#sees("not") && floor > PREFIX_BINDING.not) {
      throw new Mistake('Put brackets round this "not" and what it negates.', this.#next);
    }
    for (const operator of ["not", "-"] as const) {
      if (!this.#accept(operator)) continue;
      const operand = this.#expression(PREFIX_BINDING[operator]);
      return this.#since(start, { form: "prefix", operator, operand });
    }
    return this.#path();
  }

  #path(): Syntax {
    const { start } = this.#next;
    let target = this.#primary();
    while (this.#sees("[") || this.#sees(".")) {
      this.#countOperator();
      if (this.#take().value === "[") {
        this.#expect("]");
        target = this.#since(start, { form: "each", target });
      } else {
        const { value: name, start: nameStart, end } = this.#name();
        target = this.#since(start, { form: "member", target, name, nameSpan: { start: nameStart, end } });
      }
    }
    return target;
  }

  #primary(): Syntax {
    const { start } = this.#next;
    if (!this.#accept("(")) return this.#since(start, this.#value());
    const inner = this.#expression(0);
    this.#expect(")");
    return inner;
  }

  #value(): Form {
    const token = this.#take();
    const { type, value } = token;
    if (type === "number") return { form: "number", digits: value };
    if (type === "text") return { form: "text", value };
    if (type === "name" && this.#sees("(")) {
      throw new Mistake(`A function starts with "@": write @${value}.`, token);
    }
    if (type === "name") return { form: "name", name: value, local: false };
    if (value === "true" || value === "false") return { form: "boolean", value: value === "true" };
    if (value === "null") return { form: "null" };
    if (value === "[") return { form: "list", items: this.#until("]") };
    if (value === "@") {
      return { form: "call", name: this.#name().value, args: this.#accept("(") ? this.#until(")") : [] };
    }
    if (value !== "$") throw new Mistake("Expected a value.", token);
    return this.#next.type === "name"
      ? { form: "name", name: this.#take().value, local: true }
      : { form: "item" };
  }

  #until(closer: string): Syntax[] {
    const items: Syntax[] = [];
    if (this.#accept(closer)) return items;
    do items.push(this.#expression(0));
    while (this.#accept(","));
    this.#expect(closer);
    return items;
  }
}

/** Throws a `Mistake` at the first thing that is wrong. */
export function parseFormula(source: string): Syntax {
  const limit = LIMITS.formulaLength;
  if (source.length <= limit) return new Parser(source).formula();
  throw new Mistake(`The formula is over the limit of ${limit} characters.`, {
    start: limit,
    end: limit + 1,
  });
}
