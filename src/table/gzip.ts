import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { ClaimsmithError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { invalidSource, overLimit } from "./refusals.ts";
import { type SourceFile, spool } from "./source-file.ts";

/** A small file can do no harm, however well it packs. */
const ALWAYS_ALLOWED_BYTES = 16 * 2 ** 20;

async function* gunzip(file: SourceFile): AsyncGenerator<Buffer> {
  const allowed = Math.max(ALWAYS_ALLOWED_BYTES, file.size * LIMITS.gzipExpansion);
  const unpacker = createGunzip({ chunkSize: 64 * 1024 });
  let size = 0;
  try {
    // A failure reaches the loop through the stream that is returned.
    for await (const chunk of pipeline(file.chunks(), unpacker, () => {})) {
      size += chunk.length;
      if (size > allowed) {
        const cause = `it unpacks to more than the limit of ${LIMITS.gzipExpansion} times its size; unpack it first`;
        throw overLimit(file.name, cause);
      }
      yield chunk;
    }
  } catch (error) {
    throw error instanceof ClaimsmithError
      ? error
      : invalidSource(file.name, "the gzip file is damaged or cut short");
  }
  // zlib stops without a word at a zero byte after a member, and what follows may be more rows.
  for await (const rest of file.chunks(unpacker.bytesWritten)) {
    if (rest.some((byte) => byte !== 0))
      throw invalidSource(file.name, "the gzip file has other data after its end");
  }
}

export const isGzip = (head: Buffer): boolean => head.toString("latin1", 0, 2) === "\x1f\x8b";

/** Takes over `file`. A packed one is unpacked once, so that its checksum is proved before any row is used. */
export async function unpacked(file: SourceFile): Promise<SourceFile> {
  let isPacked = true;
  try {
    isPacked = isGzip(await file.head());
    return isPacked ? await spool(file.name, gunzip(file)) : file;
  } finally {
    if (isPacked) await file.close();
  }
}
