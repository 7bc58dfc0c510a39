/** Reads JSON, refusing what `JSON.parse` would silently change. */
import { ClaimsmithError, messageOf } from "../../errors.ts";
import type { Json } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { survivesReading } from "../values/numbers.ts";

/** A schema takes two levels to describe each level of a record. */
const DEPTH = 2 * LIMITS.recordDepth + 2;
const TOKEN = /"|-?\d[\d.eE+-]*|[{}[\]:]/g;

function endOfString(text: string, start: number): number {
  let index = start + 1;
  while (text[index] !== '"') index += text[index] === "\\" ? 2 : 1;
  return index + 1;
}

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
    } else if (token === "{" || token === "[") {
      if (open.push(new Set()) > DEPTH)
        return { position, sentence: `It is nested over ${DEPTH} levels deep.` };
    } else if (token === "}" || token === "]") open.pop();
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
