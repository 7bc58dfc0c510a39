/** Reads JSON, refusing what `JSON.parse` would silently change. */
import { ClaimsmithError, messageOf } from "../../errors.ts";
import { endOfString, findNestingPast, type Json } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { survivesReading } from "../values/numbers.ts";

const TOKEN = /"|-?\d[\d.eE+-]*|[{}[\]:]/g;

/** The first loss in a text that is known to be JSON. */
function findLoss(text: string): { position: number; sentence: string } | undefined {
  const tokens = new RegExp(TOKEN);
  const open: Set<string>[] = [];
  let lastString = "";
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index: position } = match;
    if (token === '"') {
      tokens.lastIndex = endOfString(text, position);
      lastString = text.slice(position, tokens.lastIndex);
    } else if (token === ":") {
      const name: string = JSON.parse(lastString);
      if (open.at(-1)?.has(name)) return { position, sentence: "This object has two members of one name." };
      open.at(-1)?.add(name);
    } else if (token === "{" || token === "[") open.push(new Set());
    else if (token === "}" || token === "]") open.pop();
    else if (!survivesReading(token)) {
      return { position, sentence: "This number has more digits than can be kept. Write it as text." };
    }
  }
  return undefined;
}

/** Throws `unreadable_file`, naming the line and quoting none of it. */
export function parseExactJson(text: string, name: string): Json {
  const refuse = (sentence: string, position?: number): ClaimsmithError => {
    const line = position === undefined ? "" : `:${text.slice(0, position).split("\n").length}`;
    return new ClaimsmithError("unreadable_file", `${name}${line}: ${sentence}`);
  };
  const tooDeep = findNestingPast(LIMITS.evalFileDepth, text);
  if (tooDeep !== undefined)
    throw refuse(`It is nested over the limit of ${LIMITS.evalFileDepth} levels.`, tooDeep);
  let value: Json;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's own message can quote the data.
    const position = /in JSON at position (\d+)/.exec(messageOf(error))?.[1];
    throw refuse("It is not valid JSON.", position === undefined ? undefined : Number(position));
  }
  const loss = findLoss(text);
  if (loss) throw refuse(loss.sentence, loss.position);
  return value;
}
