import type { SourceFile } from "../source-file.ts";
import { type ByteProfiler, decideEncoding } from "./encoding.ts";

const BUILT_IN = new Set(["utf-8", "utf-16le", "utf-16be"]);

export interface TextSource {
  readonly name: string;
  readonly encoding: string;
  readonly notices: readonly string[];
  /** The start of the text. */
  readonly head: string;
  /** From the start on each call, without a byte-order mark. */
  chunks(): AsyncIterable<string>;
  close(): Promise<void>;
}

/** The text of a file, or of a range that starts and ends between characters. */
export async function* decode(
  file: SourceFile,
  encoding: string,
  start = 0,
  end = file.size,
): AsyncGenerator<string> {
  if (BUILT_IN.has(encoding)) {
    const decoder = new TextDecoder(encoding, { ignoreBOM: start > 0 });
    for await (const chunk of file.chunks(start, end)) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
    return;
  }
  // Some releases of Node decode Windows-1252 as Latin-1, which loses € Œ Š and curly quotes.
  const { default: iconv } = await import("iconv-lite");
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of file.chunks(start, end)) yield decoder.write(chunk);
  yield decoder.end() ?? "";
}

export async function openText(
  file: SourceFile,
  namedEncoding: string | undefined,
  profiler?: ByteProfiler,
): Promise<TextSource> {
  const { name: encoding, notices } = await decideEncoding(file, namedEncoding, profiler);
  const chunks = (): AsyncGenerator<string> => decode(file, encoding);
  const first = await chunks().next();
  return {
    name: file.name,
    encoding,
    notices,
    head: first.done ? "" : first.value,
    chunks,
    close: () => file.close(),
  };
}
