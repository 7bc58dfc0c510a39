/** Everything that a registry is read from: its source, its mapping, the tables that that joins, and other data. */
import { readdir, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { isPattern, namesFitting } from "../../table/file-pattern.ts";
import { isDatabaseUrl } from "../../table/sql/address.ts";
import type { CheckedOptions } from "../dataset/open-checked.ts";
import type { TableMapping } from "../mapping/mapping-file.ts";
import { readMapping } from "../open-registry.ts";
import { resolveSource } from "../open-source.ts";

export interface LookupOptions extends Omit<CheckedOptions, "today" | "source" | "mapping"> {
  readonly source: string;
  readonly mapping?: string;
}

export interface Sources {
  readonly paths: readonly string[];
  readonly hasDatabase: boolean;
}

function namedIn({ contexts, joins }: TableMapping): string[] {
  return [
    ...(contexts?.values() ?? []),
    ...joins.flatMap((joined) => [joined.source ?? [], namedIn(joined)].flat()),
  ];
}

export async function sourcesOf(options: LookupOptions): Promise<Sources> {
  const { mapping, path } = await readMapping({ ...options, today: "" }, []);
  const others = [...(options.with ?? []), ...(options.withMapping ?? [])].map(({ file }) => file);
  const locate = (folder: string) => (name: string) => {
    const source = resolveSource(name, options);
    return isDatabaseUrl(source) ? undefined : resolve(folder, source);
  };
  const found = [
    ...[options.source, options.mapping ?? [], others].flat().map(locate(options.cwd)),
    ...namedIn(mapping).map(locate(dirname(path))),
  ];
  return { paths: found.filter((item) => item !== undefined), hasDatabase: found.includes(undefined) };
}

async function pathsFitting(path: string): Promise<string[]> {
  const names = (await isPattern(path)) ? await namesFitting(path).catch(() => []) : [];
  return names.map((name) => join(dirname(path), name));
}

/** Differs once a file has been written, replaced or removed. It includes `ctime`, since a program can set `mtime` back. */
export async function versionOf(path: string): Promise<string> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  const paths = found?.isDirectory()
    ? (await readdir(path)).map((name) => join(path, name))
    : await pathsFitting(path);
  const inside = await Promise.all(paths.map(versionOf));
  return [found?.ino, found?.size, found?.mtimeNs, found?.ctimeNs, ...inside].join();
}
