/** What a formula's text tells about the columns that it reads. */
import { parseFormula } from "../../engine/formula/parse.ts";
import { partsOf, type Syntax } from "../../engine/formula/syntax.ts";
import { isIsoDate } from "../../engine/values/dates.ts";

interface FormulaUses {
  /** Names that are put in order or compared with a date. As text, "9" would come after "10". */
  readonly measured: ReadonlySet<string>;
  /** The quoted texts. */
  readonly literals: readonly string[];
}

const ORDERING = ["<", "<=", ">", ">=", "min", "max", "sort", "top"];
const PASSING_ON = ["coalesce", "trim"];

const everyNode = (syntax: Syntax): Syntax[] => [syntax, ...partsOf(syntax).flatMap(everyNode)];

/** The names and literals that the value of `syntax` can be. */
function sourcesOf(syntax: Syntax): Syntax[] {
  if (syntax.form === "call" && syntax.name === "if") return syntax.args.slice(1).flatMap(sourcesOf);
  const passesOn = syntax.form === "list" || (syntax.form === "call" && PASSING_ON.includes(syntax.name));
  return passesOn ? partsOf(syntax).flatMap(sourcesOf) : [syntax];
}

function measuredBy(syntax: Syntax): string[] {
  if (syntax.form !== "binary" && syntax.form !== "call") return [];
  const operands = partsOf(syntax).flatMap(sourcesOf);
  const meetsDate =
    syntax.form === "binary" &&
    operands.some((operand) => operand.form === "text" && isIsoDate(operand.value));
  if (!meetsDate && !ORDERING.includes(syntax.form === "call" ? syntax.name : syntax.operator)) return [];
  return operands.flatMap((operand) => (operand.form === "name" ? operand.name : []));
}

/** `source` must be known to parse. */
export function formulaUses(source: string): FormulaUses {
  const nodes = everyNode(parseFormula(source));
  return {
    measured: new Set(nodes.flatMap(measuredBy)),
    literals: nodes.flatMap((node) => (node.form === "text" ? node.value : [])),
  };
}
