import { LIMITS } from "../../limits.ts";
import { rowTooLong } from "../refusals.ts";

/** The text of one row, not yet parsed. */
export interface JsonItem {
  readonly number: number;
  readonly text: string;
  /** Why it is already known to be of no use. */
  readonly fault?: string;
}

export async function* splitLines(
  name: string,
  chunks: AsyncIterable<string>,
  firstNumber = 1,
): AsyncGenerator<JsonItem[]> {
  let rest = "";
  let number = firstNumber;
  for await (const chunk of chunks) {
    // A return at the very end may be half of a CRLF.
    const lines = (rest + chunk).split(/\r?\n|\r(?!$)/);
    const tooLong = lines.findIndex((line) => line.length > LIMITS.rowBytes);
    if (tooLong >= 0) throw rowTooLong(`${name}, row ${number + tooLong}`);
    rest = lines.pop() ?? "";
    yield lines.map((line) => ({ number: number++, text: line.trim() })).filter(({ text }) => text !== "");
  }
  if (rest.trim() !== "") yield [{ number, text: rest.trim() }];
}
