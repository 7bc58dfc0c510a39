/** Finds where rows end, in bytes, without making cells. It follows `delimitedRows`, which checks each count. */
import { createHash } from "node:crypto";
import type { SourceFile } from "../source-file.ts";
import type { FoundRows, RowSearch } from "./types.ts";

const [LINE_FEED, RETURN, SPACE, QUOTE] = [10, 13, 32, 34];

const AT_ROW = 0;
/** At a row, unless a line feed follows. */
const AFTER_RETURN = 1;
const AT_CELL = 2;
const IN_PLAIN = 3;
const IN_QUOTES = 4;
/** The cell's closing quote, unless another follows. */
const AFTER_QUOTE = 5;

function nextState(state: number, byte: number, delimiter: number | undefined): number {
  if (state === IN_QUOTES) return byte === QUOTE ? AFTER_QUOTE : IN_QUOTES;
  if (byte === LINE_FEED) return AT_ROW;
  if (byte === RETURN) return AFTER_RETURN;
  if (delimiter === undefined) return IN_PLAIN;
  if (byte === delimiter) return AT_CELL;
  if (state === IN_PLAIN) return IN_PLAIN;
  if (byte === QUOTE) return IN_QUOTES;
  return byte === SPACE && state !== AFTER_QUOTE ? AT_CELL : IN_PLAIN;
}

class RowCounter {
  rowCount = 0;
  /** By state and byte. */
  readonly #next: Uint8Array;
  #state = AT_ROW;

  constructor(delimiter: string | undefined) {
    this.#next = new Uint8Array((AFTER_QUOTE + 1) << 8).map((_, at) =>
      nextState(at >> 8, at & 255, delimiter?.charCodeAt(0)),
    );
  }

  /** Stops at the first row that starts at `stop` or later, and gives how many bytes it took. */
  scan(chunk: Buffer, stop: number): number {
    const next = this.#next;
    let state = this.#state;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] ?? 0;
      if (state <= AFTER_RETURN && (state === AT_ROW || byte !== LINE_FEED)) {
        if (at >= stop) return at;
        this.rowCount++;
      }
      state = next[(state << 8) | byte] ?? 0;
    }
    this.#state = state;
    return chunk.length;
  }
}

async function rowsFrom(
  file: SourceFile,
  start: number,
  stop: number,
  delimiter?: string,
): Promise<FoundRows> {
  const counter = new RowCounter(delimiter);
  const hash = createHash("sha256");
  let end = start;
  for await (const chunk of file.chunks(start)) {
    const taken = counter.scan(chunk, stop - end);
    hash.update(chunk.subarray(0, taken));
    end += taken;
    if (taken < chunk.length) break;
  }
  return { start, end, rowCount: counter.rowCount, digest: hash.digest("base64url") };
}

export async function findRows(
  file: SourceFile,
  { start, end, isAtRow, delimiter }: RowSearch,
): Promise<FoundRows> {
  const first = isAtRow ? start : (await rowsFrom(file, start - 1, start)).end;
  return rowsFrom(file, first, end, delimiter);
}
