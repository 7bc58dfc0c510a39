/** A source such as `exports/*.csv`, which stands for several files of one folder. */
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { ClaimsmithError, cannot } from "../errors.ts";
import { invalidSource } from "./refusals.ts";

/** A file that has a star in its own name is no pattern, and nor is a URL. */
export async function isPattern(source: string, cwd = ""): Promise<boolean> {
  if (!source.includes("*") || source.includes("://")) return false;
  return (await stat(resolve(cwd, source)).catch(() => undefined)) === undefined;
}

function fits(name: string, pattern: string): boolean {
  const [first = "", ...others] = pattern.split("*");
  const last = others.pop() ?? "";
  let at = first.length;
  for (const piece of others) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  // As in a shell, a star does not stand for the dot of a hidden file.
  const isHidden = name.startsWith(".") && first === "";
  return !isHidden && name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** The names in the pattern's folder that fit it, in an order that is the same on every machine. */
export async function namesFitting(pattern: string, cwd = ""): Promise<string[]> {
  const folder = dirname(pattern);
  if (folder.includes("*"))
    throw invalidSource(pattern, "a star can stand only in the name of the files, not in that of a folder");
  const all = await readdir(resolve(cwd, folder)).catch(cannot("read", pattern));
  const names = all.filter((name) => fits(name, basename(pattern))).sort();
  if (names.length === 0)
    throw new ClaimsmithError("unreadable_file", `Cannot read ${pattern}: no file has such a name.`);
  return names;
}
