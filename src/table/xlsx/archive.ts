import { pipeline, Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { ClaimsmithError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { invalidSource, mebibytes, overLimit } from "../refusals.ts";
import type { SourceFile } from "../source-file.ts";

export function damagedWorkbook(name: string, cause: string): ClaimsmithError {
  return invalidSource(name, `the workbook is damaged or cut short (${cause})`);
}

class SourceReader extends yauzl.RandomAccessReader {
  readonly #file: SourceFile;

  constructor(file: SourceFile) {
    super();
    this.#file = file;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.#file.chunks(start, end), { objectMode: false });
  }
}

/** The parts of a workbook's zip file, by path in any letter case. */
export class Archive {
  readonly name: string;
  readonly #file: SourceFile;
  readonly #zip: ZipFile;
  readonly #entries: ReadonlyMap<string, Entry>;

  constructor(file: SourceFile, zip: ZipFile, entries: ReadonlyMap<string, Entry>) {
    this.name = file.name;
    this.#file = file;
    this.#zip = zip;
    this.#entries = entries;
  }

  /** The unpacked size, which `text` holds the part to. */
  sizeOf(part: string): number | undefined {
    return this.#entries.get(part.toLowerCase())?.uncompressedSize;
  }

  async *text(part: string): AsyncGenerator<string> {
    const entry = this.#entries.get(part.toLowerCase());
    if (entry === undefined) throw damagedWorkbook(this.name, `${part} is missing`);
    const decoder = new TextDecoder("utf-8", { fatal: true });
    let size = 0;
    let checksum = 0;
    try {
      for await (const chunk of await this.#unpack(entry)) {
        size += chunk.length;
        if (size > entry.uncompressedSize)
          throw damagedWorkbook(this.name, `${part} is larger than it declares`);
        checksum = crc32(chunk, checksum);
        yield decoder.decode(chunk, { stream: true });
      }
    } catch (error) {
      throw error instanceof ClaimsmithError
        ? error
        : damagedWorkbook(this.name, `${part} can't be unpacked`);
    }
    // yauzl leaves the checksum to its caller.
    if (checksum !== entry.crc32) throw damagedWorkbook(this.name, `${part} fails its checksum`);
  }

  async #unpack(entry: Entry): Promise<AsyncIterable<Buffer>> {
    const { fileDataStart } = await this.#zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const packed = this.#file.chunks(fileDataStart, fileDataStart + entry.compressedSize);
    if (entry.compressionMethod === 0) return packed;
    // A failure reaches the reader through the stream that is returned.
    return pipeline(packed, createInflateRaw({ chunkSize: 64 * 1024 }), () => {});
  }
}

export async function openArchive(file: SourceFile): Promise<Archive> {
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(file), file.size, {
      autoClose: false,
    });
    if (zip.entryCount > LIMITS.workbookParts)
      throw overLimit(file.name, `it has more parts than the limit of ${LIMITS.workbookParts}`);
    const entries = new Map<string, Entry>();
    let unpacked = 0;
    for await (const entry of zip.eachEntry()) {
      const part = entry.fileName.toLowerCase();
      if (entries.has(part)) throw damagedWorkbook(file.name, "two parts have one name");
      entries.set(part, entry);
      unpacked += entry.uncompressedSize;
    }
    if (unpacked > LIMITS.unpackedWorkbookBytes) {
      throw overLimit(
        file.name,
        `it unpacks to more than the limit of ${mebibytes(LIMITS.unpackedWorkbookBytes)}`,
      );
    }
    return new Archive(file, zip, entries);
  } catch (error) {
    throw error instanceof ClaimsmithError
      ? error
      : damagedWorkbook(file.name, "its list of parts can't be read");
  }
}
