/** Opens a file only if it is the one that was cut. */
import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { closingOnError } from "../../closing.ts";
import type { ClaimsmithError } from "../../errors.ts";
import { invalidSource } from "../refusals.ts";
import { openSourceFile, type SourceFile } from "../source-file.ts";
import type { FileStamp, SourceAccess } from "./types.ts";

export function notTheSameFile(name: string): ClaimsmithError {
  return invalidSource(
    name,
    "the file changed after the run began, or this machine has another one at that path; its bytes and its modification time must be the same for every reader",
  );
}

export function sourceOf({ source }: SourceAccess, member: string | undefined): string {
  return member === undefined ? source : join(dirname(source), basename(member));
}

async function openMember(access: SourceAccess, member: string | undefined): Promise<SourceFile> {
  const name = sourceOf(access, member);
  const path = resolve(access.options.cwd ?? "", name);
  // Opening it words any other failure.
  if ((await stat(path).catch(() => undefined))?.isFile() === false)
    throw invalidSource(name, "it is not a plain file, so it can't be read in parts or as one of several");
  return openSourceFile(name, path);
}

/** The file as it is now, and its first bytes. */
export async function stampOf(
  access: SourceAccess,
  member?: string,
): Promise<{ stamp: FileStamp; head: Buffer }> {
  const file = await openMember(access, member);
  const head = await file.head().finally(() => file.close());
  return { stamp: { member, size: file.size, modified: file.modified }, head };
}

export async function digestOf(file: SourceFile, start?: number, end?: number): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of file.chunks(start, end)) hash.update(chunk);
  return hash.digest("base64url");
}

export interface Expected {
  readonly stamp: FileStamp;
  /** Of the bytes from `start` to `end`, or of them all. */
  readonly digest?: string;
  readonly start?: number;
  readonly end?: number;
}

/** From then on, the file itself sees to it that those bytes stay the same. */
export async function openStamped(
  access: SourceAccess,
  { stamp, digest, start, end }: Expected,
): Promise<SourceFile> {
  const file = await openMember(access, stamp.member);
  return closingOnError(file, async () => {
    const isSame =
      file.size === stamp.size &&
      file.modified === stamp.modified &&
      (digest === undefined || digest === (await digestOf(file, start, end)));
    if (!isSame) throw notTheSameFile(file.name);
    return file;
  });
}

export async function withStamped<Result>(
  access: SourceAccess,
  expected: Expected,
  use: (file: SourceFile) => Promise<Result>,
): Promise<Result> {
  const file = await openStamped(access, expected);
  return use(file).finally(() => file.close());
}
