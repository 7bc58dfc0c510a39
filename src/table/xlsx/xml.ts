import { SaxesParser } from "saxes";
import { LIMITS } from "../../limits.ts";
import { cellTooLong, overLimit } from "../refusals.ts";
import { type Archive, damagedWorkbook } from "./archive.ts";

export type Attributes = Readonly<Record<string, string>>;

/** Element names come without their prefix, which differs between producers. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Feeds a part to `handler`, pausing after each chunk so that the caller can take what it has gathered. */
export async function* streamXml(archive: Archive, part: string, handler: XmlHandler): AsyncGenerator<void> {
  const parser = new SaxesParser({ xmlns: false, position: false });
  let depth = 0;
  let sinceTag = 0;
  const refuse = (): never => {
    throw damagedWorkbook(archive.name, `${part} is not a workbook's XML`);
  };
  parser.on("error", refuse);
  parser.on("doctype", refuse);
  parser.on("opentag", (tag) => {
    sinceTag = 0;
    if (++depth > LIMITS.workbookDepth)
      throw overLimit(archive.name, `${part} is nested deeper than the limit of ${LIMITS.workbookDepth}`);
    handler.open(localName(tag.name), tag.attributes);
  });
  parser.on("text", (text) => handler.text?.(text));
  parser.on("cdata", (text) => handler.text?.(text));
  parser.on("closetag", (tag) => {
    depth--;
    handler.close?.(localName(tag.name));
  });
  for await (const chunk of archive.text(part)) {
    // The parser holds a text whole before it reports it.
    sinceTag += chunk.length;
    if (sinceTag > LIMITS.rowBytes) throw cellTooLong(archive.name);
    parser.write(chunk);
    yield;
  }
  parser.close();
}

export async function readXml(archive: Archive, part: string, handler: XmlHandler): Promise<void> {
  for await (const _ of streamXml(archive, part, handler));
}
