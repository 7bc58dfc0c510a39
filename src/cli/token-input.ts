/** Tokens from a file or standard input: one a line, bare or as `issue` prints them. */

import { createReadStream } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { ClaimsmithError, fileError, invalidArgument, ownError } from "../errors.ts";
import { tokenTooLong } from "../formats/sd-jwt/sd-jwt.ts";
import { isJsonObject, type Json } from "../json.ts";
import { LIMITS } from "../limits.ts";
import { encodingOf } from "../vocab/yaml/text-file.ts";
import { type Context, printable } from "./context.ts";

interface Place {
  readonly line: number;
  /** The record's key, when the line had one. */
  readonly key?: Json;
}

export type TokenLine = Place & ({ readonly token: string } | { readonly error: ClaimsmithError });

export interface TextBatch {
  readonly firstLine: number;
  readonly texts: readonly string[];
}

/** Leaves room for a record key around the largest token. */
const LINE_CHARACTERS = 2 * LIMITS.tokenBytes;

/** Each chunk becomes a batch, and large ones are quicker. The gain is lost from 128 kB on. */
const CHUNK_BYTES = 120 * 1024;

/** Yields the lines in batches, as they arrive. An input with no token is an error, never a pass. */
export async function* readTokenLines(context: Context, file: string): AsyncGenerator<TextBatch> {
  // The usual message for a missing file would repeat the token.
  if (/eyJ[\w-]+\.[\w.-]+~|^eyJ.*~|^[0-9A-Z $%*+./:-]{100,}$/s.test(file)) {
    throw invalidArgument('Give a file that holds the token, or "-" for standard input.');
  }
  const name = file === "-" ? "standard input" : file;
  let firstLine = 1;
  let isEmpty = true;
  try {
    const chunks =
      file === "-"
        ? context.read(file)
        : createReadStream(context.path(file), { highWaterMark: CHUNK_BYTES });
    for await (const texts of splitLines(decode(chunks))) {
      isEmpty &&= texts.every((text) => text.trim() === "");
      yield { firstLine, texts };
      firstLine += texts.length;
    }
  } catch (error) {
    throw fileError("read", name, error);
  }
  if (isEmpty) throw new ClaimsmithError("invalid_source", `There is no token in ${name}.`);
}

interface Decoder {
  write(bytes: Uint8Array): string;
  end(): string;
}

/** For UTF-8, `StringDecoder` is several times quicker. It keeps a byte-order mark, which goes when its line is trimmed. */
function decoderFor(encoding: string): Decoder {
  if (encoding === "utf-8") return new StringDecoder(encoding);
  const decoder = new TextDecoder(encoding);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

/** Bytes that are not text become U+FFFD, which spoils only their own line. */
async function* decode(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let head: Uint8Array = new Uint8Array();
  let decoder: Decoder | undefined;
  for await (const chunk of chunks) {
    if (decoder !== undefined) {
      yield decoder.write(chunk);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < 2) continue;
    decoder = decoderFor(encodingOf(head));
    yield decoder.write(head);
  }
  yield decoder === undefined ? new TextDecoder().decode(head) : decoder.end();
}

async function* splitLines(texts: AsyncIterable<string>): AsyncGenerator<string[]> {
  let unfinished = "";
  for await (const text of texts) {
    const lines = text.split("\n");
    // Past the limit, the rest of the line is dropped; its length still shows that it was too long.
    lines[0] = unfinished.length > LINE_CHARACTERS ? unfinished : unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield lines;
  }
  yield [unfinished];
}

/** Blank lines are left out. */
export function tokensOf({ firstLine, texts }: TextBatch): TokenLine[] {
  return texts
    .map((text, offset) => parseTokenLine(text, firstLine + offset))
    .filter((entry) => entry !== undefined);
}

function parseTokenLine(raw: string, line: number): TokenLine | undefined {
  if (raw.length > LINE_CHARACTERS) return { line, error: tokenTooLong() };
  const text = raw.trim();
  if (text === "") return undefined;
  if (!text.startsWith("{")) return { line, token: text };

  const issued = readIssuedLine(text, line);
  if (issued !== undefined) return issued;
  const record = parseObject(text);
  const key = typeof record.key === "string" || typeof record.key === "number" ? record.key : undefined;
  const token = record.presentation ?? record.credential;
  if (typeof token === "string") return { line, key, token };
  const message = 'The line is neither a token nor a JSON object with a "credential".';
  return { line, key, error: new ClaimsmithError("malformed_token", message) };
}

const ISSUED_OPENING = /^\{"key":"([ !#-[\]-~]*)","credential":"(?=ey)/;

/** An SD-JWT as `issue` prints it, with nothing escaped, is cut out of its line. Nothing for any other line. */
function readIssuedLine(text: string, line: number): TokenLine | undefined {
  const [opening, key] = ISSUED_OPENING.exec(text) ?? [];
  if (opening === undefined || !text.endsWith('~"}')) return undefined;
  const token = text.slice(opening.length, -2);
  return token.includes('"') || token.includes("\\") ? undefined : { line, key, token };
}

function parseObject(text: string): Record<string, Json | undefined> {
  try {
    const value: unknown = JSON.parse(text);
    return isJsonObject(value) ? value : {};
  } catch {
    return {};
  }
}

/** Prints what `work` makes of each token, and tells of each one that it refuses. Returns those errors' codes. */
export async function forEachToken(
  context: Context,
  file: string,
  work: (token: string, place: Place) => Promise<readonly string[]> | readonly string[],
): Promise<{ done: number; failureCodes: ReadonlySet<string> }> {
  const failureCodes = new Set<string>();
  let done = 0;
  for await (const batch of readTokenLines(context, file)) {
    const printed: (readonly string[])[] = [];
    for (const entry of tokensOf(batch)) {
      try {
        if ("error" in entry) throw entry.error;
        printed.push(await work(entry.token, entry));
        done += 1;
      } catch (error) {
        const { code, message } = ownError(error);
        failureCodes.add(code);
        context.markRefused();
        context.tell(`line ${entry.line} (${code}): ${printable(message)}`);
      }
    }
    await context.print(printed.flat());
  }
  return { done, failureCodes };
}
