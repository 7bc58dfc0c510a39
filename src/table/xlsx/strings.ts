import { LIMITS } from "../../limits.ts";
import { cellTooLong } from "../refusals.ts";
import type { Archive } from "./archive.ts";
import { readXml } from "./xml.ts";

/** Gathers the runs of a plain or rich text, leaving out its phonetic guides. */
export class TextRuns {
  readonly #place: () => string;
  #text = "";
  #inText = false;
  #inPhonetics = false;

  constructor(place: () => string) {
    this.#place = place;
  }

  open(name: string): void {
    if (name === "rPh") this.#inPhonetics = true;
    else if (name === "t" || name === "v") this.#inText = !this.#inPhonetics;
  }

  add(text: string): void {
    if (this.#inText) this.#text += text;
    if (this.#text.length > LIMITS.cellCharacters) throw cellTooLong(this.#place());
  }

  close(name: string): void {
    this.#inText = false;
    if (name === "rPh") this.#inPhonetics = false;
  }

  take(): string {
    const text = this.#text;
    this.#text = "";
    return text;
  }
}

export type SharedStrings = (index: number) => string | undefined;

/** Keeps them as bytes in one buffer, which takes far less memory than a million strings. */
export async function readSharedStrings(archive: Archive, part: string | undefined): Promise<SharedStrings> {
  if (part === undefined) return () => undefined;
  const bytes = Buffer.allocUnsafe(archive.sizeOf(part) ?? 0);
  const edges = [0];
  const runs = new TextRuns(() => archive.name);
  let used = 0;
  await readXml(archive, part, {
    open: (name) => runs.open(name),
    text: (text) => runs.add(text),
    close(name) {
      runs.close(name);
      if (name !== "si") return;
      used += bytes.write(runs.take(), used);
      edges.push(used);
    },
  });
  return (index) =>
    index in edges && index + 1 in edges ? bytes.toString("utf8", edges[index], edges[index + 1]) : undefined;
}
