import { KEYWORDS, Mistake, type Span } from "./syntax.ts";

export interface Token extends Span {
  /** Keywords are symbols. A `text` or `name` has its quotes taken off. */
  readonly type: "number" | "text" | "name" | "symbol" | "end";
  readonly value: string;
}

const SPACE = /\s*/y;
const NUMBER = /\d+(?:\.\d+)?/y;
const WORD = /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy;
const SYMBOL = /==|!=|<=|>=|&&|\|\||[-+*/%^<>!()[\],.$@]/y;

const SYNONYMS = new Map([
  ["&&", "and"],
  ["||", "or"],
  ["!", "not"],
]);
const HINTS = new Map([
  ["=", ' Compare with "==".'],
  ["&", ' Write "and", or join text with @concat.'],
  ["|", ' Write "or".'],
  ["#", ' A field of the same record is written with "$".'],
  ["?", " Choose with @if(condition, then, otherwise)."],
]);
const ESCAPES = new Map([
  ["n", "\n"],
  ["t", "\t"],
  ...["\\", "'", '"', "`"].map((mark): [string, string] => [mark, mark]),
]);

function matchAt(pattern: RegExp, source: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(source)?.[0];
}

/** Whether a name can be written without backticks. */
export const isPlainName = (name: string): boolean => matchAt(WORD, name, 0) === name && !KEYWORDS.has(name);

function readQuoted(source: string, start: number): Token {
  const quote = source.charAt(start);
  let value = "";
  for (let index = start + 1; index < source.length; index++) {
    const mark = source.charAt(index);
    if (mark === quote) return { type: quote === "`" ? "name" : "text", value, start, end: index + 1 };
    const meant = mark === "\\" ? ESCAPES.get(source.charAt(++index)) : mark;
    if (meant === undefined) {
      throw new Mistake("Unknown escape. Write a backslash as \\\\.", { start: index - 1, end: index + 1 });
    }
    value += meant;
  }
  throw new Mistake(`This ${quote} is never closed.`, { start, end: start + 1 });
}

function readToken(source: string, start: number): Token {
  const token = (type: Token["type"], written: string): Token => ({
    type,
    value: SYNONYMS.get(written) ?? written,
    start,
    end: start + written.length,
  });
  if (start === source.length) return token("end", "");
  if ("'\"`".includes(source.charAt(start))) return readQuoted(source, start);
  const number = matchAt(NUMBER, source, start);
  if (number !== undefined) return token("number", number);
  const word = matchAt(WORD, source, start);
  // Straight after "$", "." or "@", even `in` is a name.
  const isKeyword = KEYWORDS.has(word ?? "") && !/[$.@]/.test(source.charAt(start - 1));
  if (word !== undefined) return token(isKeyword ? "symbol" : "name", word);
  const symbol = matchAt(SYMBOL, source, start);
  if (symbol !== undefined) return token("symbol", symbol);
  const [mark = ""] = source.slice(start, start + 2);
  const sentence = `Unexpected ${JSON.stringify(mark)}.${HINTS.get(mark) ?? ""}`;
  throw new Mistake(sentence, { start, end: start + mark.length });
}

/** The first token at or after a position. */
export function tokenAfter(source: string, position: number): Token {
  return readToken(source, position + (matchAt(SPACE, source, position)?.length ?? 0));
}
