/** Checks the types in a tree and turns it into closures, in one pass. */
import { didYouMean } from "../../suggest.ts";
import { parseDecimal, TRUSTED_DIGITS } from "../values/numbers.ts";
import { type Kind, showValue, type Value } from "../values/value.ts";
import { Call } from "./functions/call.ts";
import { FUNCTIONS } from "./functions/table.ts";
import { checkBinary, checkPrefix } from "./operators.ts";
import { printFormula } from "./print.ts";
import { checkEach, checkItem, checkMember, checkName } from "./references.ts";
import type { Scope } from "./scope.ts";
import { Mistake, type Syntax, type SyntaxOf } from "./syntax.ts";
import { commonType, type Evaluate, one, placed, single, type Term, type Typed, textsOf } from "./term.ts";

const constant = (kind: Kind, value: Value): Typed => ({ type: single(kind), evaluate: () => value });

function checkNumber({ digits, span }: SyntaxOf<"number">): Typed {
  const value = parseDecimal(digits);
  if (value === undefined) throw new Mistake(`A number has at most ${TRUSTED_DIGITS} digits.`, span);
  return constant("number", value);
}

function checkList(items: readonly Term[]): Typed {
  const type = commonType(items);
  const values = items.map((item) => one(item, type.kind));
  return {
    type: { ...type, list: true },
    evaluate: (frame, run) => values.map((value) => value(frame, run)),
    texts: textsOf(items),
  };
}

function checkCall(syntax: SyntaxOf<"call">, scope: Scope): Typed {
  const { name, args, span } = syntax;
  const definition = FUNCTIONS.get(name);
  if (definition === undefined) {
    const known = [...FUNCTIONS.keys()].map((each) => `@${each}`);
    const nameSpan = { start: span.start, end: span.start + name.length + 1 };
    throw new Mistake(`Unknown function @${name}.${didYouMean(`@${name}`, known)}`, nameSpan);
  }
  const [least, most] = definition.takes;
  if (args.length < least || args.length > most) {
    throw new Mistake(`Wrong number of arguments. Write @${name}${definition.usage}.`, span);
  }
  return definition.check(
    new Call(syntax, (argument, item) =>
      checkTerm(argument, item ? { ...scope, items: [item, ...scope.items] } : scope),
    ),
  );
}

function checkForm(syntax: Syntax, scope: Scope): Typed {
  switch (syntax.form) {
    case "number":
      return checkNumber(syntax);
    case "text":
      return { ...constant("text", syntax.value), texts: [syntax] };
    case "boolean":
      return constant("boolean", syntax.value);
    case "null":
      return constant("null", undefined);
    case "list":
      return checkList(syntax.items.map((item) => checkTerm(item, scope)));
    case "name":
      return checkName(syntax, scope);
    case "item":
      return checkItem(syntax, scope);
    case "each":
      return checkEach(checkTerm(syntax.target, scope));
    case "member":
      return checkMember(checkTerm(syntax.target, scope), syntax, scope);
    case "prefix":
      return checkPrefix(syntax.operator, checkTerm(syntax.operand, scope));
    case "binary":
      return checkBinary(syntax.operator, checkTerm(syntax.left, scope), checkTerm(syntax.right, scope));
    case "call":
      return checkCall(syntax, scope);
  }
}

const STEP_FORMS: ReadonlySet<string> = new Set(["name", "member", "prefix", "binary", "call"]);

function traced(syntax: Syntax, evaluate: Evaluate): Evaluate {
  const text = printFormula(syntax);
  return (frame, run) => {
    const value = evaluate(frame, run);
    run.trace?.(`${text} = ${showValue(value)}`);
    return value;
  };
}

/** Throws a `Mistake` at the first thing that is wrong. */
export function checkTerm(syntax: Syntax, scope: Scope): Term {
  const typed = checkForm(syntax, scope);
  if (!STEP_FORMS.has(syntax.form)) return { ...typed, syntax };
  const evaluate = placed(syntax, typed.evaluate);
  // "a record" tells the reader nothing.
  const shown = scope.traced && (typed.type.kind !== "record" || typed.type.list);
  return { ...typed, syntax, evaluate: shown ? traced(syntax, evaluate) : evaluate };
}
