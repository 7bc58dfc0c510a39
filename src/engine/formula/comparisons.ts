import { equalityOf, type Kind, type Order, orderOf, type Present } from "../values/value.ts";
import { Mistake } from "./syntax.ts";
import {
  checkCodes,
  commonKind,
  describeType,
  lift,
  many,
  one,
  single,
  spellsDates,
  type Term,
  type Typed,
} from "./term.ts";

const BOOLEAN = single("boolean");

const HOLDS = {
  "<": (order: number): boolean => order < 0,
  "<=": (order: number): boolean => order <= 0,
  ">": (order: number): boolean => order > 0,
  ">=": (order: number): boolean => order >= 0,
};

function incomparable(kind: Kind, term: Term, how: string): Mistake {
  const hint = kind === "period" ? " Measure it with @years, @months or @days." : "";
  return new Mistake(
    `This is ${describeType(single(kind))}, which cannot be ${how}.${hint}`,
    term.syntax.span,
  );
}

/** The kind in which terms are put in order, and how. */
export function orderingOf(first: Term, others: readonly Term[] = []): { kind: Kind; order: Order } {
  const terms = [first, ...others];
  let kind = commonKind(terms);
  if (kind === "text" && terms.some(spellsDates)) kind = "date";
  if (kind === "text" && terms.some(({ type }) => type.kind === "any")) kind = "any";
  const order = orderOf(kind);
  if (order === undefined) throw incomparable(kind, first, "put in order");
  const coded = others.length > 0 && terms.find(({ type }) => type.codes);
  if (coded) throw new Mistake('Codes have no order. List them with "in".', coded.syntax.span);
  return { kind, order };
}

function equalityFor(left: Term, right: Term): { kind: Kind; equal: (a: Present, b: Present) => boolean } {
  const kind = commonKind([left, right]);
  const equal = equalityOf(kind);
  if (equal === undefined) throw incomparable(kind, left, "compared");
  checkCodes(left.type, right);
  checkCodes(right.type, left);
  return { kind, equal };
}

function refuseNull(term: Term): void {
  const written = (term.syntax.form === "list" ? term.syntax.items : [term.syntax]).find(
    ({ form }) => form === "null",
  );
  if (written) throw new Mistake('Test for a missing value with "== null".', written.span);
}

export function checkEquality(wanted: boolean, left: Term, right: Term): Typed {
  if (left.syntax.form === "null" || right.syntax.form === "null") {
    const { evaluate } = left.syntax.form === "null" ? right : left;
    return { type: BOOLEAN, evaluate: (frame, run) => (evaluate(frame, run) === undefined) === wanted };
  }
  const { kind, equal } = equalityFor(left, right);
  const evaluate = lift([one(left, kind), one(right, kind)], ([a, b]) => equal(a, b) === wanted);
  return { type: BOOLEAN, evaluate };
}

export function checkOrder(operator: keyof typeof HOLDS, left: Term, right: Term): Typed {
  refuseNull(left);
  refuseNull(right);
  const { kind, order } = orderingOf(left, [right]);
  const holds = HOLDS[operator];
  return {
    type: BOOLEAN,
    evaluate: lift([one(left, kind), one(right, kind)], ([a, b]) => holds(order(a, b))),
  };
}

export function checkMembership(wanted: boolean, left: Term, right: Term): Typed {
  refuseNull(left);
  refuseNull(right);
  const { kind, equal } = equalityFor(left, right);
  const evaluate = lift([one(left, kind), many(right, kind)], ([value, items]) => {
    if (items.some((item) => item !== undefined && equal(value, item))) return wanted;
    // A missing item might have been the value.
    return items.includes(undefined) ? undefined : !wanted;
  });
  return { type: BOOLEAN, evaluate };
}
