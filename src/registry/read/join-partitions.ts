/** The first step of putting a joined table on disk: its rows are dealt by key into partitions, each small enough to sort. */
import type { Row } from "../../table/types.ts";
import type { JoinFile } from "./join-file.ts";
import { hashOf } from "./keys.ts";

export const PARTITIONS = 256;
const CHUNK_BYTES = 32 * 1024;
const MOST_BYTES_A_CHARACTER = 3;

/** The top 8 of a key's 53 bits of hash. */
export const partitionOf = (hash: number): number => Math.floor(hash / 2 ** 45);

interface Partition {
  /** Lines that are not in the file yet. */
  readonly waiting: Buffer;
  used: number;
  /** Where its chunks lie in the file, oldest first. A chunk holds whole lines. */
  readonly chunks: [start: number, end: number][];
}

export class Partitions {
  readonly #file: JoinFile;
  readonly #partitions: Partition[] = [];
  #size = 0;

  constructor(file: JoinFile) {
    this.#file = file;
  }

  add(key: string, row: Row): void {
    const index = partitionOf(hashOf(key));
    this.#partitions[index] ??= { waiting: Buffer.allocUnsafe(CHUNK_BYTES), used: 0, chunks: [] };
    const partition = this.#partitions[index];
    // JSON text holds neither a tab nor a line end.
    const line = `${JSON.stringify(key)}\t${JSON.stringify(row)}\n`;
    const mostBytes = line.length * MOST_BYTES_A_CHARACTER;
    if (partition.used + mostBytes > CHUNK_BYTES) this.#flush(partition);
    if (mostBytes > CHUNK_BYTES) this.#writeChunk(partition, Buffer.from(line));
    else partition.used += partition.waiting.write(line, partition.used);
  }

  /** Visits a partition's rows in the order in which they were added. The key and the row are JSON text. */
  forEachRow(index: number, visit: (key: string, row: string) => void): void {
    const partition = this.#partitions[index];
    if (partition === undefined) return;
    this.#flush(partition);
    for (const [start, end] of partition.chunks) {
      const lines = this.#file.text(start, end);
      for (let at = 0; at < lines.length; ) {
        const tab = lines.indexOf("\t", at);
        const lineEnd = lines.indexOf("\n", tab);
        visit(lines.slice(at, tab), lines.slice(tab + 1, lineEnd));
        at = lineEnd + 1;
      }
    }
  }

  close(): Promise<void> {
    this.#partitions.length = 0;
    return this.#file.close();
  }

  #flush(partition: Partition): void {
    if (partition.used > 0) this.#writeChunk(partition, partition.waiting.subarray(0, partition.used));
    partition.used = 0;
  }

  #writeChunk({ chunks }: Partition, bytes: Uint8Array): void {
    this.#file.write(bytes, this.#size);
    chunks.push([this.#size, this.#size + bytes.length]);
    this.#size += bytes.length;
  }
}
