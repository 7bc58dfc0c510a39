import { LIMITS } from "../../limits.ts";
import { invalidSource, rowTooLong } from "../refusals.ts";

/** The text of one row, not yet parsed. */
export interface JsonItem {
  readonly number: number;
  readonly text: string;
}

export async function* splitLines(name: string, chunks: AsyncIterable<string>): AsyncGenerator<JsonItem[]> {
  let rest = "";
  let number = 1;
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

/** Finds where the items of the outermost array end; their syntax is judged when they are parsed. */
class ArraySplitter {
  readonly #name: string;
  #item = "";
  #number = 1;
  #depth = 0;
  #inString = false;
  #escaped = false;
  #closed = false;

  constructor(name: string) {
    this.#name = name;
  }

  split(chunk: string): JsonItem[] {
    const items: JsonItem[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk.charAt(at);
      if (this.#escaped) this.#escaped = false;
      else if (this.#inString) {
        this.#escaped = character === "\\";
        this.#inString = character !== '"';
      } else if (this.#depth === 0) {
        this.#outside(character);
        start = at + 1;
      } else if (this.#depth === 1 && (character === "," || character === "]")) {
        this.#extend(chunk.slice(start, at));
        this.#endItem(character === "]", items);
        start = at + 1;
      } else if (character === '"') this.#inString = true;
      else if (character === "{" || character === "[") this.#depth++;
      else if (character === "}" || character === "]") this.#depth--;
    }
    this.#extend(chunk.slice(start));
    return items;
  }

  finish(): void {
    if (!this.#closed)
      throw invalidSource(this.#place(), "the JSON is not closed; the file may be cut short");
  }

  #place(): string {
    return `${this.#name}, row ${this.#number}`;
  }

  #outside(character: string): void {
    if (character === "[" && this.#number === 1 && !this.#closed) this.#depth = 1;
    else if (character.trim() !== "")
      throw invalidSource(this.#place(), "there is text outside the JSON array");
  }

  #extend(text: string): void {
    this.#item += text;
    if (this.#item.length > LIMITS.rowBytes) throw rowTooLong(this.#place());
  }

  #endItem(isLast: boolean, items: JsonItem[]): void {
    const isEmptyArray = isLast && this.#number === 1 && this.#item.trim() === "";
    if (!isEmptyArray) items.push({ number: this.#number++, text: this.#item });
    this.#item = "";
    this.#closed = isLast;
    if (isLast) this.#depth = 0;
  }
}

export async function* splitArray(name: string, chunks: AsyncIterable<string>): AsyncGenerator<JsonItem[]> {
  const splitter = new ArraySplitter(name);
  for await (const chunk of chunks) yield splitter.split(chunk);
  splitter.finish();
}
