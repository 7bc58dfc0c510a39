import { isAscii, isUtf8 } from "node:buffer";
import { invalidSource } from "../refusals.ts";
import type { SourceFile } from "../source-file.ts";
import { couldBeWestern } from "./western.ts";

const BYTE_ORDER_MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

// These patterns run on bytes, read as Latin-1.
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;
const UNFINISHED_SEQUENCE = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;
/** Western text such as `ANDRÉ»` that is UTF-8 by chance. */
const CHANCE_SEQUENCE = /[\xc9\xdf][\x85\x92\xa0\xbb]|\xe9\xa0[\xa0\xbb]/g;

const ADVICE = "save it as UTF-8, or name its encoding with `encoding`";

/** Plain data. */
export interface ByteProfile {
  /** The first chunk that is not UTF-8. */
  broken?: { readonly start: number; readonly end: number };
  isCut: boolean;
  hasUtf8: boolean;
  isWestern: boolean;
}

export type ByteProfiler = (file: SourceFile) => Promise<ByteProfile>;

export interface Encoding {
  readonly name: string;
  readonly notices: readonly string[];
}

/** What the first bytes prove: by a byte-order mark, or by UTF-16's zero byte in each ASCII character. */
export function evidentEncoding(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const pairs = head.subarray(0, 512);
  const zeros = (parity: number): number =>
    pairs.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= pairs.length / 16 || Math.min(even, odd) * 8 > Math.max(even, odd))
    return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The start of a UTF-8 character with which the bytes end, if they do. */
function unfinishedEnd(bytes: Buffer): Buffer {
  const length = UNFINISHED_SEQUENCE.exec(bytes.subarray(-3).toString("latin1"))?.[0].length ?? 0;
  return bytes.subarray(bytes.length - length);
}

/** A range must start at one of the file's chunks, since spelling is judged a chunk at a time. */
export async function profileBytes(file: SourceFile, start = 0, end = file.size): Promise<ByteProfile> {
  const profile: ByteProfile = { isCut: false, hasUtf8: false, isWestern: true };
  let carried = unfinishedEnd(await file.bytes(Math.max(start - 3, 0), start));
  let position = start - carried.length;
  for await (const chunk of file.chunks(start, end)) {
    const joined = Buffer.concat([carried, chunk]);
    carried = unfinishedEnd(joined);
    const bytes = joined.subarray(0, joined.length - carried.length);
    if (bytes.includes(0))
      throw invalidSource(file.name, "it holds zero bytes, so it is damaged or not text");
    if (!isUtf8(bytes)) profile.broken ??= { start: position, end: position + bytes.length };
    if (!profile.hasUtf8 && !isAscii(bytes)) {
      const text = bytes.toString("latin1");
      profile.hasUtf8 = UTF8_SEQUENCE.test(text.replace(CHANCE_SEQUENCE, " "));
      profile.isWestern &&= couldBeWestern(text);
    }
    position += bytes.length;
  }
  profile.isCut = carried.length > 0;
  return profile;
}

/** The profile of a file, from those of its ranges in their order. */
export function mergeByteProfiles(profiles: readonly ByteProfile[]): ByteProfile {
  return {
    broken: profiles.find(({ broken }) => broken !== undefined)?.broken,
    isCut: profiles.at(-1)?.isCut ?? false,
    hasUtf8: profiles.some(({ hasUtf8 }) => hasUtf8),
    isWestern: profiles.every(({ isWestern }) => isWestern),
  };
}

async function brokenLine(file: SourceFile, start: number, end: number): Promise<number> {
  const bytes = await file.bytes(start, end);
  let line = 0;
  let afterReturn = false;
  for await (const chunk of file.chunks(0, start)) {
    for (const byte of chunk) {
      if (byte === 13 || (byte === 10 && !afterReturn)) line++;
      afterReturn = byte === 13;
    }
  }
  const rest = bytes.toString("latin1", afterReturn && bytes[0] === 10 ? 1 : 0).split(/\r\n?|\n/);
  return line + 1 + rest.findIndex((text) => !isUtf8(Buffer.from(text, "latin1")));
}

async function utf8OrWestern(file: SourceFile, profile: ByteProfile, mustBeUtf8: boolean): Promise<Encoding> {
  const { broken, isCut, hasUtf8, isWestern } = profile;
  if (broken === undefined) {
    if (!isCut) return { name: "utf-8", notices: [] };
    throw invalidSource(
      file.name,
      `it ends in the middle of a UTF-8 character; if it is not cut short, ${ADVICE}`,
    );
  }
  if (!mustBeUtf8 && !hasUtf8 && isWestern) {
    const notice = `${file.name} is not UTF-8 and is read as Windows-1252; if that is wrong, ${ADVICE}.`;
    return { name: "windows-1252", notices: [notice] };
  }
  const place = `${file.name}, line ${await brokenLine(file, broken.start, broken.end)}`;
  if (!mustBeUtf8 && !hasUtf8)
    throw invalidSource(place, `the text seems to be neither UTF-8 nor Windows-1252; ${ADVICE}`);
  throw invalidSource(
    place,
    `bytes that are not UTF-8, in a file that otherwise seems to be; mend them and ${ADVICE}`,
  );
}

/** Decides from the whole file: the only accent may be in its last row. */
export async function decideEncoding(
  file: SourceFile,
  named: string | undefined,
  profiler: ByteProfiler = profileBytes,
): Promise<Encoding> {
  const evident = evidentEncoding(await file.head());
  const stated = named?.toLowerCase().replace(/^utf[-_]?/, "utf-");
  const contradiction = (found: string): Error =>
    invalidSource(file.name, `\`encoding\` says ${named}, but the file is in ${found.toUpperCase()}`);

  if (evident !== undefined && stated !== undefined && !evident.startsWith(stated))
    throw contradiction(evident);
  const name = evident ?? stated;
  if (name === undefined || name === "utf-8")
    return utf8OrWestern(file, await profiler(file), name === "utf-8");
  if (evident === undefined) {
    const { default: iconv } = await import("iconv-lite");
    if (!iconv.encodingExists(name)) throw invalidSource(file.name, `"${named}" is not a known encoding`);
  }
  if (!name.startsWith("utf-")) {
    const { broken, isCut, hasUtf8 } = await profiler(file);
    if (hasUtf8 && broken === undefined && !isCut) throw contradiction("utf-8");
  }
  return { name, notices: [] };
}
