import { Failure } from "../../values/failure.ts";
import { toWhole } from "../../values/numbers.ts";
import { isComplete, type Kind, type Present, type Value } from "../../values/value.ts";
import { orderingOf } from "../comparisons.ts";
import type { Frame, Run } from "../run.ts";
import { Mistake, type Syntax, sizeOf } from "../syntax.ts";
import { type Items, lift, many, one, single, type Term, type Type, type Typed } from "../term.ts";
import type { Call, Definition, Definitions } from "./call.ts";

const listOf = ({ type }: Term): Type => ({ ...type, list: true });
const itemOf = ({ type }: Term): Type => ({ ...type, list: false });

type ForEach<K extends Kind> = (items: readonly Value[], parent: Frame, run: Run) => Items<K>;

/** Evaluates a term once for each item, with the item as its home. */
function forEach<K extends Kind>(term: Term, kind: K): ForEach<K> {
  const [evaluate, steps] = [one(term, kind), sizeOf(term.syntax)];
  return (items, parent, run) => {
    run.spend(items.length * steps);
    return items.map((value) => evaluate({ value, parent }, run));
  };
}

type Conclude = (verdicts: Items<"boolean">, items: readonly Value[]) => Value;

/** Tests each item with the second argument. Without one, the items are the verdicts. */
function tested(call: Call, conclude: Conclude): { list: Term; evaluate: Typed["evaluate"] } {
  const list = call.term(0);
  if (!call.has(1)) {
    return { list, evaluate: lift([many(list, "boolean")], ([verdicts]) => conclude(verdicts, verdicts)) };
  }
  const items = many(list, "any");
  const test = forEach(call.check(call.argument(1), itemOf(list)), "boolean");
  const evaluate: Typed["evaluate"] = (frame, run) => {
    const values = items(frame, run);
    return values && conclude(test(values, frame, run), values);
  };
  return { list, evaluate };
}

const quantifier = (settling: boolean): Definition => ({
  usage: "(list, condition)",
  takes: [1, 2],
  check: (call) => {
    const conclude: Conclude = (verdicts) => {
      if (verdicts.includes(settling)) return settling;
      return isComplete(verdicts) ? !settling : undefined;
    };
    return { type: single("boolean"), evaluate: tested(call, conclude).evaluate };
  },
});

function checkFilter(call: Call): Typed {
  const { list, evaluate } = tested(call, (verdicts, items) =>
    isComplete(verdicts) ? items.filter((_item, index) => verdicts[index]) : undefined,
  );
  return { type: listOf(list), evaluate };
}

function checkCount(call: Call): Typed {
  const passed: Conclude = (verdicts) => (isComplete(verdicts) ? verdicts.filter(Boolean).length : undefined);
  if (call.has(1)) return { type: single("number"), evaluate: tested(call, passed).evaluate };
  const list = call.term(0);
  if (list.type.kind === "boolean") {
    const sentence =
      "This could count every item or only the true ones. Write @count(list, $) for the true ones.";
    throw new Mistake(sentence, list.syntax.span);
  }
  const evaluate = lift([many(list, "any")], ([items]) => (isComplete(items) ? items.length : undefined));
  return { type: single("number"), evaluate };
}

function checkAll(call: Call): Typed {
  const list = call.term(0);
  return { type: listOf(list), evaluate: many(list, list.type.kind) };
}

function directionOf(syntax: Syntax | undefined): 1 | -1 | undefined {
  const word = syntax?.form === "text" ? syntax.value.toUpperCase() : "";
  if (word === "ASC") return 1;
  return word === "DESC" ? -1 : undefined;
}

/** A key is a field's name in quotes, or a formula over the item. With none, it is the item. */
function keyOf(written: Syntax | undefined, list: Term): Syntax {
  if (written === undefined) return { form: "item", span: list.syntax.span };
  return written.form === "text"
    ? { form: "name", name: written.value, local: true, span: written.span }
    : written;
}

function checkSort(call: Call): Typed {
  const list = call.term(0);
  const [, second, third] = call.syntax.args;
  const items = many(list, "any");
  const isKeyless = third === undefined && list.type.kind !== "record" && directionOf(second) !== undefined;
  const direction = directionOf(isKeyless ? second : third);
  if (third && direction === undefined) throw new Mistake("Write 'ASC' or 'DESC'.", third.span);
  const key = call.check(keyOf(isKeyless ? undefined : second, list), itemOf(list));
  const { kind, order } = orderingOf(key);
  const keysOf = forEach(key, kind);
  const evaluate: Typed["evaluate"] = (frame, run) => {
    const values = items(frame, run);
    const keys = values && keysOf(values, frame, run);
    if (!values || !keys || !isComplete<Present>(keys)) return undefined;
    run.spend(keys.length * Math.log2(keys.length + 1));
    return keys
      .map((by, index) => ({ by, value: values[index] }))
      .sort((a, b) => order(a.by, b.by) * (direction ?? 1))
      .map(({ value }) => value);
  };
  return { type: listOf(list), evaluate };
}

function checkTop(call: Call): Typed {
  const list = call.term(0);
  const items = many(list, list.type.kind);
  const [, count] = call.syntax.args;
  if (count === undefined || (count.form === "number" && Number(count.digits) === 1)) {
    return { type: itemOf(list), evaluate: lift([items], ([values]) => values.at(-1)) };
  }
  const evaluate = lift([items, call.one(1, "number")], ([values, wanted]) => {
    if (toWhole(wanted) < 0) throw new Failure("takes fewer than no items");
    return values.toReversed().slice(0, toWhole(wanted));
  });
  return { type: listOf(list), evaluate };
}

export const LIST_FUNCTIONS: Definitions = {
  all: { usage: "(list[].field); to test each item, use @every", takes: [1, 1], check: checkAll },
  any: quantifier(true),
  every: quantifier(false),
  count: { usage: "(list, condition)", takes: [1, 2], check: checkCount },
  filter: { usage: "(list, condition)", takes: [2, 2], check: checkFilter },
  sort: { usage: "(list, 'field', 'ASC')", takes: [1, 3], check: checkSort },
  top: { usage: "(list, count)", takes: [1, 2], check: checkTop },
};
