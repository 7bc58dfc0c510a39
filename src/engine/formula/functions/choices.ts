import { commonType, fitted, type Typed, textsOf } from "../term.ts";
import type { Call, Definitions } from "./call.ts";

function checkIf(call: Call): Typed {
  const condition = call.one(0, "boolean");
  const branches = call.terms(1);
  const type = commonType(branches);
  const [whenTrue, whenFalse] = branches.map((branch) => fitted(branch, type));
  return {
    type,
    texts: textsOf(branches),
    evaluate: (frame, run) => {
      const holds = condition(frame, run);
      return holds === undefined ? undefined : (holds ? whenTrue : whenFalse)?.(frame, run);
    },
  };
}

function checkCoalesce(call: Call): Typed {
  const terms = call.terms();
  const type = commonType(terms);
  const options = terms.map((term) => fitted(term, type));
  return {
    type,
    texts: textsOf(terms),
    evaluate: (frame, run) => {
      for (const option of options) {
        const value = option(frame, run);
        if (value !== undefined) return value;
      }
      return undefined;
    },
  };
}

export const CHOICE_FUNCTIONS: Definitions = {
  if: { usage: "(condition, then, otherwise)", takes: [2, 3], check: checkIf },
  coalesce: { usage: "(value, fallback, …)", takes: [2, Infinity], check: checkCoalesce },
};
