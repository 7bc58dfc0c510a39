import type { BigIntStats } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { cannot, fileError } from "../errors.ts";
import { openNamelessFile, temporaryCopyOf } from "./nameless-file.ts";
import { invalidSource } from "./refusals.ts";

export const CHUNK_BYTES = 64 * 1024;

/** Bytes that can be read many times, and are the same each time or not given at all. */
export class SourceFile {
  readonly name: string;
  readonly size: number;
  /** In whole seconds since 1970, which is as much as every file system keeps. */
  readonly modified: number;
  readonly #handle: FileHandle;
  readonly #opened: BigIntStats;
  readonly #path: string | undefined;
  /** A file's time stamp is too coarse to show every edit. */
  readonly #checksums: number[] = [];

  constructor(name: string, handle: FileHandle, opened: BigIntStats, path?: string) {
    this.name = name;
    this.size = Number(opened.size);
    this.modified = Number(opened.mtimeMs / 1000n);
    this.#handle = handle;
    this.#opened = opened;
    this.#path = path;
  }

  /** The first chunk, to tell what kind of file this is. */
  head(): Promise<Buffer> {
    return this.#chunk(0);
  }

  async *chunks(start = 0, end = this.size): AsyncGenerator<Buffer> {
    const stop = Math.min(end, this.size);
    for (let position = start; position < stop; ) {
      const offset = position % CHUNK_BYTES;
      const chunk = await this.#chunk(Math.floor(position / CHUNK_BYTES));
      const wanted = chunk.subarray(offset, offset + stop - position);
      position += wanted.length;
      yield wanted;
    }
  }

  async bytes(start: number, end: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.chunks(start, end)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  close(): Promise<void> {
    return this.#handle.close();
  }

  async #chunk(index: number): Promise<Buffer> {
    const position = index * CHUNK_BYTES;
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, this.size - position));
    try {
      const { bytesRead } = await this.#handle.read(chunk, 0, chunk.length, position);
      const checksum = crc32(chunk);
      this.#checksums[index] ??= checksum;
      if (bytesRead === chunk.length && this.#checksums[index] === checksum && (await this.#isUntouched())) {
        return chunk;
      }
    } catch (error) {
      throw fileError("read", this.name, error);
    }
    throw invalidSource(this.name, "the file changed while it was being read; run again once it is saved");
  }

  async #isUntouched(): Promise<boolean> {
    if (this.#path === undefined) return true;
    const now = await stat(this.#path, { bigint: true });
    return (
      now.ino === this.#opened.ino && now.size === this.#opened.size && now.mtimeNs === this.#opened.mtimeNs
    );
  }
}

/** Copies a stream to a file that has no name, so that no personal data outlives the process. */
export async function spool(name: string, stream: AsyncIterable<Uint8Array>): Promise<SourceFile> {
  const shownAs = temporaryCopyOf(name);
  const handle = await openNamelessFile(shownAs);
  const cannotWrite = cannot("write", shownAs);
  try {
    for await (const chunk of stream) await handle.appendFile(chunk).catch(cannotWrite);
    return new SourceFile(name, handle, await handle.stat({ bigint: true }));
  } catch (error) {
    await handle.close();
    throw fileError("read", name, error);
  }
}

export async function openSourceFile(name: string, path: string): Promise<SourceFile> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, "r");
    const opened = await handle.stat({ bigint: true });
    if (opened.isFile()) return new SourceFile(name, handle, opened, path);
    return await spool(name, handle.createReadStream());
  } catch (error) {
    await handle?.close();
    throw fileError("read", name, error);
  }
}
